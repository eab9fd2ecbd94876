"""The soil below the ends of the logs.

Deeper logs lend theirs first, in `stratigraphy`. `refusal` puts stiff ground under a cone that could not go
on. Below all that, `filling` continues a column with the published relations of `generic`. `calibration`
corrects the velocities where periods were measured over bedrock of a known depth.
"""
