"""AGS3 files made for the purpose, and what the two editions of AGS share. All are synthetic."""

import contextlib
import random

import pytest
from hypothesis import given, settings

from microzone.errors import InputError
from microzone.inputs.boreholes.formats.ags.edition3 import parse_ags3
from microzone.soils.names import SOILS, describe
from tests.inputs.projects import layers_of, load, refusal, said
from tests.inputs.test_tables import DAMAGE, damaged


def line(cells):
    return ",".join(f'"{cell}"' for cell in cells) + "\r\n"


def group(name, headings, *rows):
    starred = [f"*{heading}" for heading in headings.split()]
    return "".join(map(line, [[f"**{name}"], starred, *rows])) + "\r\n"


def strata(*rows):
    return group("GEOL", "HOLE_ID GEOL_TOP GEOL_BASE GEOL_DESC", *(["B1", *row] for row in rows))


HOLE = group("HOLE", "HOLE_ID HOLE_NATE HOLE_NATN", ["<UNITS>", "m", "m"], ["B1", 400250, 4500500])
LOG = HOLE + strata([0, 2, "Soft grey CLAY"], [2, 6, "Dense SAND"])
SAMPLE = "HOLE_ID SAMP_TOP SPEC_DPTH"
TESTED = (
    LOG
    + group("ISPT", "HOLE_ID ISPT_TOP ISPT_NVAL", ["B1", 3, 31])
    + group("CLSS", f"{SAMPLE} CLSS_LL CLSS_PL CLSS_BDEN", ["B1", 1, "", 50, 20, 1.75])
    + group("GRAD", f"{SAMPLE} GRAD_SIZE GRAD_PERP", ["B1", 3, 3, 0.063, 12], ["B1", 3, 3, 2, 95])
    + group("TRIG", f"{SAMPLE} TRIG_TYPE TRIG_CU TRIG_PHI", ["B1", 1, 1, "UU", 30, 0])
    + group("WSTK", "HOLE_ID WSTK_DEP WSTK_POST", ["B1", 4, "0.00"])
    + group("?MONR", "?HOLE_ID ?MONR_WDEP", ["B1", 1.5], ["B1", "Dry"])
)


def extents(study):
    return list(zip(study.layers["top"], study.layers["bottom"], strict=True))


def test_tests_and_water(tmp_path):
    clay, sand = load(tmp_path, {"a.ags": TESTED}).layers.to_dict("records")
    assert (clay["plasticity_index"], clay["density"], clay["undrained_strength"]) == (30, 1750, 30)
    assert clay.get("phi") != 0
    assert (sand["spt_n"], sand["fines"], sand["water_depth"]) == (31, 12, 1.5)


def test_a_cone_in_the_units_of_its_file(tmp_path):
    readings = [["B1", step / 10, 8000, 0.05] for step in range(1, 21)]
    cone = group("STCN", "HOLE_ID STCN_DPTH STCN_RES STCN_FRES", ["<UNITS>", "m", "kPa", "MN/m2"], *readings)
    layers = layers_of(tmp_path, {"a.ags": HOLE + cone})
    assert set(zip(layers["cone_resistance"], layers["sleeve_friction"], strict=True)) == {(8, 50)}


@pytest.mark.parametrize(
    ("cells", "blows"),
    [
        ([8, 74, 450, 74, "N=74"], 74),
        ([50, 200, 60, "", "200/30mm"], 200),
        ([25, 0, 0, 0, ""], 50),
        (["", 20, 170, "", "20 for 20mm"], 50),
        (["", "", "", "", "50 (12,13/50 for 120mm)"], 50),
        (["", 30, 450, "", ""], 30),
        (["", "", "", "", "1,1/2,2,3,4 N=11"], 11),
        ([0, 1, 450, "", "1/450mm"], 1),
    ],
)
def test_blow_counts(tmp_path, cells, blows):
    headings = "HOLE_ID ISPT_TOP ISPT_SEAT ISPT_MAIN ISPT_NPEN ISPT_NVAL ISPT_REP"
    study = load(tmp_path, {"a.ags": LOG + group("ISPT", headings, ["B1", 3, *cells])})
    assert study.layers["spt_n"][1] == blows


def test_corestones_are_not_bedrock_and_grades_outrank_descriptions(tmp_path):
    log = strata([0, 4, "Completely decomposed GRANITE. (Silty SAND)"], [4, 12, "Strong GRANITE"])
    grades = [["B1", 0, 4, "V"], ["B1", 4, 6, "II"], ["B1", 6, 7, "III/IV"], ["B1", 7, 12, "III"]]
    files = {"a.ags": HOLE + log + group("?ETH", "HOLE_ID ?ETH_TOP ?ETH_BASE ?ETH_GRAD", *grades)}
    study = load(tmp_path, files)
    assert [SOILS[kind] for kind in study.layers["kind"]] == ["sand", "rock", "gravel", "rock"]
    assert study.evidence.logs.bedrock_depth[0] == 7


@pytest.mark.parametrize(
    ("description", "soil"),
    [
        ("Extremely weak, completely decomposed TUFF. (Stiff sandy SILT)", "silt"),
        ("No recovery. Inferred as highly decomposed GRANITE", "gravel"),
        ("Completely weathered MUDSTONE", "clay"),
        ("Weak highly weathered SANDSTONE", "rock"),
        ("Strong slightly decomposed GRANODIORITE, locally highly decomposed", "rock"),
        ("Strong LIMESTONE. Completely weathered along joints", "rock"),
        ("Grade I-III: Stiff fissured CLAY", "clay"),
        ("Grade IV: Strong GRANITE. Joints filled with clay", "gravel"),
        ("Highly decomposed PEAT", "peat"),
    ],
)
def test_weathered_rock(description, soil):
    assert SOILS[describe(description).code] == soil


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([[0, 2, "CLAY"], [2.05, 6, "SAND"]], [(0, 2), (2, 2.05), (2.05, 6)]),
        ([[1.2, 6, "SAND"]], [(0, 1.2), (1.2, 6)]),
        ([[0, 3, "CLAY"], [2, 6, "SAND"], [4, 5, "Band of SILT"]], [(0, 3), (3, 6)]),
        ([[0, 6, "CLAY"], [6, 6, "Obstruction"]], [(0, 6)]),
        ([[0, "", "CLAY"], [2, 6, "SAND"], [6, "", "GRAVEL"]], [(0, 2), (2, 6)]),
        ([[0, 2, "CLAY"], ["two", 4, "SILT"], [4, 6, "SAND"]], [(0, 2), (2, 4), (4, 6)]),
    ],
    ids=["gap", "pit", "overlap", "no thickness", "no base", "no top"],
)
def test_a_blemish_in_the_strata_is_mended_with_a_warning(tmp_path, rows, expected):
    study = load(tmp_path, {"a.ags": HOLE + strata(*rows)})
    assert extents(study) == expected
    assert "Strata in a.ags leave a gap" in said(study)


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ([["B1", 1]], "do not fit the headings of their group are left out: 14"),
        ([["B1", 1, 5, 7]], "do not fit the headings"),
        ([["<CONT>", "", 5]], "do not fit the headings"),
        ([["B1", "", 5]], "no depth are left out, in rows 14"),
        ([["", 1, 5]], "name no borehole are left out: 14"),
        ([["B1", 1, "many"]], 'spt_n "many" is not a number'),
    ],
)
def test_a_blemish_in_a_test_costs_its_row(tmp_path, rows, note):
    study = load(
        tmp_path, {"a.ags": LOG + "\r\n" + group("ISPT", "HOLE_ID ISPT_TOP ISPT_NVAL", *rows, ["B1", 3, 31])}
    )
    assert list(study.layers["spt_n"].dropna()) == [31]
    assert note in said(study)


def test_an_unknown_unit_costs_its_column(tmp_path):
    tests = group(
        "CLSS", f"{SAMPLE} CLSS_NMC CLSS_BDEN", ["<UNITS>", "m", "m", "%", "stone"], ["B1", 1, 1, 30, 2]
    )
    study = load(tmp_path, {"a.ags": LOG + tests})
    assert study.layers["water_content"][0] == 30
    assert 'the unit "stone" of density is not known' in said(study)


def test_a_stray_continuation_does_not_lengthen_a_number():
    text = group("ISPT", "HOLE_ID ISPT_TOP ISPT_NVAL", ["B1", 12, 5], ["<CONT>", 2.8, ""])
    (tests,), misfits = parse_ags3(text, {"ISPT"})
    assert (list(tests.rows["ISPT_TOP"]), misfits) == (["12"], [4])


@pytest.mark.parametrize(
    "text",
    [
        LOG + '"**SAMP"\r\n"*HOLE_ID","*SAMP_REM"\r\n"B1","a quote, "left open\r\n"B1"\r\n',
        LOG.replace("grey CLAY", 'grey CLAY with a 6", broken pipe'),
        LOG.replace("grey CLAY", "grey\r\nCLAY"),
        LOG.replace('"', ""),
        LOG.replace('"\r\n', '",,\r\n'),
        "Sent by the contractor\r\n" + LOG + "\x1a",
        LOG.replace("grey", "grey 灰色").encode("big5") + b"\x81\x98",
        HOLE + strata([2, 6, "Dense SAND"]) + strata([0, 2, "Soft CLAY"]),
    ],
    ids=["unread group", "inches", "line break", "no quotes", "padded", "title", "code page", "group twice"],
)
def test_untidy_files_give_the_same_log(tmp_path, text):
    layers = layers_of(tmp_path, {"a.ags": text})
    assert list(zip(layers["bottom"], layers["soil"], strict=True)) == [(2, "clay"), (6, "sand")]


def test_a_borehole_at_zero_has_no_position(tmp_path):
    unplaced = LOG.replace('"B1",', '"B1","0.00","0.00"\r\n"B2",', 1)
    assert "B1 has no position" in refusal(tmp_path, {"a.ags": unplaced})


def test_files_with_nothing_to_read(tmp_path):
    assert "holds no AGS boreholes" in refusal(tmp_path, {"a.ags": group("PROJ", "PROJ_ID", [1])})
    assert "with commas" in refusal(tmp_path, {"a.ags": LOG.replace(",", ";")})
    names_only = group("HOLE", "HOLE_ID", ["B1"])
    assert "hold no logs" in refusal(tmp_path, {"a.ags": names_only})
    assert "a.ags holds no positions" in said(load(tmp_path, {"a.ags": names_only, "b.ags": LOG}))


def running_on(cells, generator):
    """Headings or units, broken over lines after a comma."""
    breaks = [generator.choice([",", ",", ",\n"]) for _ in cells[1:]]
    return "".join(f'"{cell}"{end}' for cell, end in zip(cells, [*breaks, "\n"], strict=True))


def continued(row, generator):
    """A row that breaks off inside any cell, any number of times, and goes on in lines of <CONT>."""
    if generator.random() < 0.5:
        return line(cell.replace('"', '""') for cell in row)
    place = generator.randrange(1, len(row))
    cut = generator.randint(0, len(row[place]))
    start = [*row[:place], row[place][:cut], *[""] * (len(row) - place - 1)]
    rest = ["<CONT>", *[""] * (place - 1), row[place][cut:], *row[place + 1 :]]
    return line(cell.replace('"', '""') for cell in start) + continued(rest, generator)


@pytest.mark.parametrize("seed", range(40))
def test_any_table_survives_being_written_by_the_rules(seed):
    generator = random.Random(seed)
    headings = [f"TEST_{place}" for place in range(generator.randint(2, 8))]
    units = [generator.choice(["", "m", "kN/m2"]) for _ in headings[1:]]

    def cell():
        letters = generator.choice(["0123456789", 'ab ,."*<é'])
        return "".join(generator.choices(letters, k=generator.randint(0, 9))).strip()

    rows = [[f"B{number}", *(cell() for _ in headings[1:])] for number in range(10)]
    has_units = generator.random() < 0.7
    text = line([generator.choice(["**TEST", "**?TEST"])])
    text += running_on([generator.choice(["*", "*?"]) + heading for heading in headings], generator)
    text += running_on(["<UNITS>", *units], generator) if has_units else ""
    text += "".join(continued(row, generator) for row in rows)

    (parsed,), misfits = parse_ags3(text, {"TEST"})
    assert misfits == []
    assert list(parsed.rows) == headings
    assert parsed.rows.to_numpy().tolist() == rows
    assert list(parsed.units.values()) == (units if has_units else [])


@settings(max_examples=10)
@given(DAMAGE)
def test_damage_raises_only_our_own_error(tmp_path, damage):
    with contextlib.suppress(InputError):
        assert (load(tmp_path, {"a.ags": damaged(TESTED.encode(), damage)}).layers["vs"] > 0).all()
