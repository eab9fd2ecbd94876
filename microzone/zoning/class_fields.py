"""The site classes of each code, from best to worst, as fields."""

from microzone.field import Field

_CATEGORIES = ("I", "II", "III", "IV")


def _class_field(name: str, title: str, description: str, classes: tuple[str, ...]) -> Field:
    return Field(name, title, "", description, "YlOrRd", kind="class", classes=classes, main=True)


CLASS_FIELDS = {
    "khachiyan": _class_field(
        "class_khachiyan", "Soil category, Khachiyan", "By the period of the column", _CATEGORIES
    ),
    "armenia": _class_field(
        "class_armenia", "Soil category, Armenia", "After HHShN 20.04-2020; limits unconfirmed", _CATEGORIES
    ),
    "sp-14": _class_field(
        "class_sp_14", "Soil category, SP 14", "After SP 14.13330.2018; limits unconfirmed", _CATEGORIES
    ),
    "eurocode-8": _class_field(
        "class_eurocode_8",
        "Ground type, Eurocode 8",
        "After EN 1998-1:2004; limits unconfirmed",
        ("A", "B", "C", "D", "E", "S1", "S2"),
    ),
    "asce-7-16": _class_field(
        "class_asce_7_16", "Site class, ASCE 7-16", "After its table 20.3-1", ("A", "B", "C", "D", "E", "F")
    ),
    "asce-7-22": _class_field(
        "class_asce_7_22",
        "Site class, ASCE 7-22",
        "After its table 20.2-1",
        ("A", "B", "BC", "C", "CD", "D", "DE", "E", "F"),
    ),
    "tbdy-2018": _class_field(
        "class_tbdy_2018",
        "Site class, TBDY 2018",
        "After its table 16.1",
        ("ZA", "ZB", "ZC", "ZD", "ZE", "ZF"),
    ),
    "ntc-2018": _class_field(
        "class_ntc_2018",
        "Subsoil category, NTC 2018",
        "After its table 3.2.II; S is in no category, and needs a study. Vs,eq is unconfirmed",
        ("A", "B", "C", "D", "E", "S"),
    ),
    "nzs-1170-5": _class_field(
        "class_nzs_1170_5",
        "Subsoil class, NZS 1170.5",
        "After its clause 3.1.3; limits unconfirmed",
        ("A", "B", "C", "D", "E"),
    ),
}
