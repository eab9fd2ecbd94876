"""The codes that a project selects, and what their classes leave out."""

from microzone.columns import Columns
from microzone.notes import Notes, listing
from microzone.project.codes import Code, CodeSettings
from microzone.zoning.codes import code_named

_UNCONFIRMED = ("armenia", "sp-14", "eurocode-8", "ntc-2018", "nzs-1170-5")


def chosen_codes(settings: CodeSettings, boreholes: Columns, notes: Notes) -> dict[str, Code]:
    """The codes under [codes], by name, each with the user's changes."""
    codes: dict[str, Code] = {name: code_named(name, settings) for name in settings.use}
    unconfirmed = [name for name in codes if name in _UNCONFIRMED]
    if unconfirmed:
        notes.unconfirmed(
            "The class limits of {codes} were not checked against the printed codes. They can be changed "
            "under [codes].",
            codes=listing(unconfirmed),
        )
    if any(code.rules for code in codes.values()):
        notes.assume(
            "Site classes go by Vs. A rule for soft clay, peat or liquefaction applies only where the logs "
            "give the properties that it needs; sensitive and collapsible soils are not looked for."
        )
    has_correlated_vs = (boreholes.layer_property("vs_scatter") > 0).any()
    if "asce-7-22" in codes and has_correlated_vs:
        notes.warn(
            "With correlated Vs, ASCE 7-22 also asks for the classes of Vs/1.3 and 1.3·Vs, which are not "
            "mapped."
        )
    return codes
