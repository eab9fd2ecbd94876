"""The depth of bedrock at any position: its best estimate, its range, and what it rests on.

`points` tabulates the evidence, and `surface` kriges the depths that are known. `short_logs` deepens that
surface where a log is still in soil near it, with the help of `priors`. `placement` says where the depth is
known well enough to count as reached, and `model` puts all this together. The rules are our own.
"""
