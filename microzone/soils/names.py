"""The kinds of soil that the analyses tell apart, and what a description says of a soil."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import nan
from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats, Integers

SOILS = ("clay", "loam", "sandy loam", "silt", "sand", "gravel", "fill", "peat", "rock")
# A soil's code is its place in `SOILS`, or this.
UNKNOWN = -1
# The values of `sand_grade`: the grades of sand of GOST 25100, from the coarsest to the finest.
GRAVELLY = 1
COARSE = 2
MEDIUM = 3
FINE = 4
SILTY = 5

_FILL = r"\b(fill|backfill|made.?ground|topsoil|top soil|насыпн\w+|насыпь|техноген\w+|почв\w+|прс)\b"
# Only nouns name a soil: "sandy" and "песчаный" describe some other one. A Dutch noun ends a compound word.
_NOUNS = {
    "sandy loam": r"\b(sandy.?loam|loamy sand|супес[ьи])\b",
    "loam": r"\b((clay|silt) loam|loams?|loess|сугл(инок|инки)?|лесс)\b|leem\b",
    "clay": r"\b(boulder clay|clays?|mud|глин[аы])\b|klei(?!ig)",
    "silt": r"\b(silts?|илы?|алеврит)\b|(?<=ig)e?silt",
    "sand": r"\b(sands?|пес(ок|ки))\b|zand(?!ig)",
    "gravel": (
        r"\b(gravels?|cobbles?|boulders?|pebbles?|гравий|галечник\w*|галька|щебень|дресва|валуны?|"
        r"(гравийн|щебенист|дресвян|валунн|крупнообломочн)\w+ (грунт\w*|смесь))\b|grind(?!ig)"
    ),
    "peat": r"\b(peat|торфы?|сапропель)\b|veen\b",
}
# These count only if no soil is named: "limestone gravel" is gravel.
_MATERIALS = {
    "fill": r"\b(concrete|asphalt|bitumen|bitmac|tarmac\w*|bricks?|hardcore|бетон|асфальт)\b",
    "rock": (
        r"\b(\w+stone|(bed)?rock|basalt|granite|andesite|dolerite|dolomite|gneiss|schist|shale|slate|tuff|chalk|"
        r"rhyolite|syenite|(grano)?diorite|monzonite|gabbro|pegmatite|aplite|quartzite|marble|phyllite|"
        r"(риолит|сиенит|(грано)?диорит|кварцит|мрамор)ы?|габбро|"
        r"marl|coal|conglomerate|скал\w+|полускал\w+|мел|опок[аи]|мергел[ьи]|слан(ец|цы)|(известняк|песчаник|гранит|"
        r"базальт|андезит|туф|аргиллит|алевролит|доломит|гнейс|конгломерат)[иы]?|\w*брекчи[яи])\b"
    ),
    "clay": r"\btill\b",
}
# The reader of AGS files puts the weathering grade before a description, as in "Grade IV: ".
_GRADE_LABEL = r"^Grade (I-III|IV|V-VI): ?"
# A rock's degree of weathering in words, or a range of degrees, unless it holds only in places.
_WEATHERING = (
    r"(?<!locally )\b(fresh\b|(slightly|moderately|highly|completely)( to \w+)? (decomposed|weathered)\b)"
)
_CLAYEY_ROCKS = r"\b(mudstone|claystone|siltstone|shale|marl|slate)\b"
# A symbol of the Unified Soil Classification System, such as CL or SP-SM. Its first letter names the soil.
_USCS = r"(G[WPMC]|S[WPMC]|M[LH]|C[LHI]|O[LH]|PT)([-/][GSMCO][WPMCLH])?"
_USCS_KINDS = {"G": "gravel", "S": "sand", "M": "silt", "C": "clay", "O": "silt", "P": "peat"}

# What a word for a soil's state suggests: the liquidity index in the middle of its class of GOST 25100, and
# a blow count that we take as typical of it. The first match counts.
_CONSISTENCIES = {
    r"полутв|semi.?(hard|solid)": (0.125, 15),
    r"тугопл|stiff.?plastic": (0.375, 8),
    r"мягкопл|soft.?plastic": (0.625, 4),
    r"текучепл|fluid.?plastic": (0.875, 2),
    r"\bтекуч(ий|ая|ие|ей|им)\b|\bfluid\b": (1.1, 1),
    r"\bтверд": (-0.1, 25),
    r"супес.*\bпластичн": (0.5, 6),
    r"very soft": (nan, 1),
    r"\bsoft\b": (nan, 3),
    r"\bfirm\b": (nan, 6),
    r"very stiff": (nan, 22),
    r"\bstiff\b": (nan, 12),
    r"\bhard\b": (nan, 35),
    r"very loose": (nan, 2),
    r"\bloose\b|рыхл": (nan, 7),
    r"medium.?dense|средней плотн": (nan, 20),
    r"very dense": (nan, 50),
    r"\bdense\b|\bплотны": (nan, 40),
}
# The finest grade comes first and so counts, because it is the weakest.
_GRADES = {
    r"\bsilty\b|\bclayey\b|пылеват|^s[mc]\b": SILTY,
    r"\bfine\b|\bмелк": FINE,
    r"\bmedium\b(?!.?dense)|ср(едней|\.)? крупн|среднезерн|\bсредний\b": MEDIUM,
    r"\bcoarse\b|\bкрупны|крупнозерн": COARSE,
    r"\bgravelly\b|гравелист": GRAVELLY,
}
# Gravel whose voids hold clay or silt, in words or as a USCS symbol.
_CLAYEY_FILLER = (
    r"(сугл|глин|супес|пылеват)[\w-]* (\w+ ){0,3}заполнител|заполнител\w*\W+(\w+ ){0,2}(сугл|глин|супес)|"
    r"(?<!slightly )\b(clayey|silty|loamy)\b|\b(clay|silt|loam)\w* (matrix|filler|infill|binder)|"
    r"\b(matrix|filler) of (\w+ ){0,3}(clay|silt|loam)|^g[cm]\b"
)
# A description's main clause ends at punctuation or at a word for "with". A full stop before a small Russian
# letter only marks an abbreviation.
_END_OF_MAIN_CLAUSE = r"(?i)\.(?!\s?(?-i:[а-я]))|[;(\[]| with | recovered | с | со |met(?=[A-Z])"
# A short remark in brackets, such as "(made ground)".
_SHORT_REMARK = r"[(\[][^)\]]{,25}[)\]]"
_WORD_IN_CAPITALS = r"\b[A-Z]{3,}\b"
# No more of a description than this many characters is read.
LONGEST_DESCRIPTION = 500


class SoilDescription(NamedTuple):
    """A soil's place in `SOILS`, and what its adjectives suggest; NaN where they suggest nothing."""

    code: int
    liquidity_index: float
    sand_grade: float
    blows: float


@lru_cache(maxsize=65536)
def describe(name: str) -> SoilDescription:
    """Read a soil's name in English, Russian or Dutch, a USCS symbol, or a full description.

    >>> describe("Суглинок тугопластичный, с прослоями песка")
    SoilDescription(code=1, liquidity_index=0.375, sand_grade=nan, blows=8)
    """
    words = name.replace("_", " ").split()
    text = " ".join(words)[:LONGEST_DESCRIPTION]
    grade_label = re.match(_GRADE_LABEL, text)
    text = re.sub(_GRADE_LABEL, "", text)
    # What follows the main clause is about inclusions.
    main_clause = re.split(_END_OF_MAIN_CLAUSE, text)[0]
    kind = _kind_of_soil(text, main_clause)
    # Clays are graded with the same numerals as rock, so a grade never changes a named soil.
    if kind == "rock" or (grade_label and kind is None):
        kind = _kind_of_weathered_rock(text, main_clause, grade_label[1] if grade_label else "")
    liquidity_index, blows = _consistency(fold_case(main_clause))
    is_plastic = kind in ("clay", "loam", "sandy loam")
    if kind == "gravel" and has_clayey_filler(text):
        # The filler, whose state counts, is named after the main clause.
        liquidity_index, _ = _consistency(fold_case(text))
        is_plastic = True
    return SoilDescription(
        code=SOILS.index(kind) if kind else UNKNOWN,
        liquidity_index=liquidity_index if is_plastic else nan,
        sand_grade=_sand_grade(fold_case(main_clause)) if kind == "sand" else nan,
        blows=blows,
    )


def has_clayey_filler(description: str) -> bool:
    """Tell whether the description of a gravel gives it a filler of clay, loam or silt."""
    return bool(re.search(_CLAYEY_FILLER, fold_case(description[:LONGEST_DESCRIPTION]).strip()))


def soil_codes(names: Iterable[str]) -> Integers:
    """Give each name's place in `SOILS`, or `UNKNOWN`.

    >>> soil_codes(["Sandy  loam", "", "Firm grey sandy CLAY", "SP-SM"]).tolist()
    [2, -1, 0, 4]
    """
    return np.array([describe(name).code for name in names], np.int32)


def is_soil(codes: Integers, *soils: str) -> np.ndarray:
    """Flag the codes that stand for any of the named soils."""
    return np.isin(codes, [SOILS.index(soil) for soil in soils])


def by_soil(codes: Integers, table: Mapping[str, float]) -> Floats:
    """Look up a table's value for each soil code. It is NaN for unknown soil and for soils that it lacks."""
    values = [table.get(soil, nan) for soil in SOILS]
    # The code of unknown soil is -1, which picks the last value.
    values.append(nan)
    return np.array(values)[codes]


def fold_case(text: str) -> str:
    """Put a text into small letters, and spell ё as е, as most Russian logs do."""
    return text.casefold().replace("ё", "е")


def _kind_of_soil(text: str, main_clause: str) -> str | None:
    """Find which of `SOILS` a description names, if any."""
    if re.fullmatch(_USCS, text.upper()):
        return _USCS_KINDS[text[0].upper()]
    # Fill is fill whatever it is made of, and a log may say so in brackets only.
    with_remarks = " ".join([main_clause, *re.findall(_SHORT_REMARK, text)])
    if re.search(_FILL, fold_case(with_remarks)):
        return "fill"
    # British logs put the principal soil in capitals, so those words are searched first.
    capitals = " ".join(re.findall(_WORD_IN_CAPITALS, main_clause))
    for part in (capitals, main_clause, text):
        folded = fold_case(part)
        kind = _first_named(_NOUNS, folded) or _first_named(_MATERIALS, folded)
        if kind:
            return kind
    return "fill" if re.search(_FILL, fold_case(text)) else None


def _kind_of_weathered_rock(text: str, main_clause: str, logged_grade: str) -> str:
    """Find what is left of a rock: itself up to grade III, and a soil from grade IV.

    The soil is the one that the log goes on to name, as in "completely decomposed GRANITE. (Silty SAND)".
    Otherwise it is gravel at grade IV, and then sand or clay by the rock. That rule is our own.
    """
    described_grade = _grade_in_words(text, main_clause)
    grade = logged_grade or described_grade
    if grade == "I-III":
        return "rock"
    # In a description of sound rock, a soil is only the filling of its joints.
    named_soil = None if described_grade == "I-III" else _first_named(_NOUNS, fold_case(text))
    if named_soil:
        return named_soil
    if grade == "IV":
        return "gravel"
    return "clay" if re.search(_CLAYEY_ROCKS, fold_case(text)) else "sand"


def _grade_in_words(text: str, main_clause: str) -> str:
    """Grade a rock by the first words on its weathering, which are in the main clause if that names it."""
    names_rock = re.search(_MATERIALS["rock"], fold_case(main_clause))
    found = re.search(_WEATHERING, fold_case(main_clause if names_rock else text))
    words = found[0] if found else ""
    if "completely" in words:
        return "V-VI"
    # This is Geoguide 3's term. British logs call much weak rock "highly weathered", so that stays rock.
    if "highly" in words and "decomposed" in words:
        return "IV"
    return "I-III"


def _first_named(patterns: Mapping[str, str], text: str) -> str | None:
    """Find the kind of soil whose pattern matches earliest in the text, if any does."""
    starts = {}
    for kind, pattern in patterns.items():
        match = re.search(pattern, text)
        if match:
            starts[kind] = match.start()
    return min(starts, key=lambda kind: starts[kind], default=None)


def _consistency(text: str) -> tuple[float, float]:
    """Find the liquidity index and the blow count that the words for a soil's state suggest."""
    for pattern, suggested in _CONSISTENCIES.items():
        if re.search(pattern, text):
            return suggested
    return nan, nan


def _sand_grade(text: str) -> float:
    for pattern, grade in _GRADES.items():
        if re.search(pattern, text):
            return grade
    return nan
