"""What a log's own words say of a soil beyond its kind: that it is organic, fill, collapsible and so on.

A word counts anywhere in the description, inclusions and interbeds too, unless it is negated.
"""

import re
from functools import lru_cache

import numpy as np
import pandas as pd

from microzone.arrays import Flags
from microzone.soils.names import LONGEST_DESCRIPTION, SOILS, describe, fold_case, has_clayey_filler

# The beginnings of the words for each trait, in English, Russian and Dutch. A Russian stem may follow a
# prefix of degree, as in "слабопросадочный".
_WORDS = {
    "organic": (
        r"peat|organic|organo|humus|humic|humos|humeus|muck\b|mud\b|gyttja|sapropel|\w*veen\b|"
        r"(o[lh]|pt)\b|\w*торф|\w*органи[кч]|органо|сапропел|\w*гумус|гитти|"
        r"ил(а|е|ы|ом|ов|ами)?\b|илист|иловат|\w*заилен"
    ),
    "fill": (
        r"(land|back|rock)?fill\b|made.?ground|man.?made|reclaimed|refuse\b|rubbish|waste\b|"
        r"slag\b|spoil\b|tailings|"
        r"(brick|concrete) (fragments|rubble)|(construction|building) (debris|rubble)|"
        r"\w*насып|намыв|намыт|техноген|свал(к|оч)|отвал|мусор|шлак|отход|культурн\w+ сло|чернозем|перекопан"
    ),
    "collapsible": r"(hydro.?)?collaps|\w*просад",
    "swelling": r"swell|expansive|shrink|bentonit|black cotton|\w*набуха|\w*усадоч|бентонит",
    "saline": r"salin|salt[ys]?\b|gyps|sabkha|halit|\w*засол|\w*гипс|солонч|солонц|сол(и|ей|ью|ями)\b",
    "karst": (
        r"\w*karst|cavern|cavit|sink.?hole|voids?\b(?! ratio)|solution (feature|hole|channel)|"
        r"mine workings|\w*карст|\w*каверн|полост|пустот|провал"
    ),
    "frozen": r"permafrost|frozen|ice.(rich|lens)|\w*мерзл|\w*льдист",
    "unstable": r"quick\b|quick.?(clay|sand)|running sand|landsli[dp]|slip surface|плывун|\w*оползн",
    "heaving": r"frost.(suscept|heav)|\w*пучин",
}
# Loess is taken as collapsible unless the log says that it is not.
_LOESS = r"\b(loess|löss|лесс)"

# Only these words may stand between a negation and the word that it negates.
_BETWEEN = (
    r"(?:(?:signs?|evidence|traces?|of|any|visible|prone|to|признак\w*|след\w*|примес\w*|включени\w*|"
    r"проявлени\w*|содержи?\w*|облада\w+|явля\w+|склон\w+|подвержен\w*|к)\s+){0,3}"
)
_NEGATED_JUST_BEFORE = re.compile(rf"\b(?:non|not|не)[\s-]*{_BETWEEN}$")
# "No" and "без" go on through a list, as in "no peat or organic matter".
_NEGATED_LIST = re.compile(
    rf"\b(?:no|neither|without|free (?:of|from)|без|нет)\s+{_BETWEEN}(?:(?:\w+\s+){{1,2}}(?:n?or|и|или)\s+)?$"
)
# They do not reach an adjective that describes the soil itself, as in "без включений и просадочный".
_ADJECTIVE = re.compile(r"\w+(?:ый|ий|ая|ое|ые)\b")
_NEGATED_AFTER = re.compile(
    r"\w*(?:[\s-]free\b(?!.?(?:drain|of|from))|"
    r"(?:\s+(?:свойств\w*|веществ\w*|matter|potential|features))?[\s:–—-]+"
    r"(?:(?:is|was|are|were) )?(?:отсутств|нет\b|не (?:обнаруж|выявл|встреч|облада|проявл|отмеч)|"
    r"absent|none\b|not (?:found|observed|encountered)))"
)
# A negation that is written as one word with what it negates.
_NEGATIVE_PREFIX = r"(?:non|in(?=organ)|un(?=frozen|karst)|не(?!много|сильно|равномерно)|без)"

# `Columns.properties` has each of these as `described_<trait>`: the share of a layer that is described so.
TRAITS = (*_WORDS, "clayey_filler")


@lru_cache(maxsize=65536)
def traits_of(description: str) -> frozenset[str]:
    """Find which of `TRAITS` a description gives a soil.

    >>> sorted(traits_of("Суглинок лёссовидный, слабозасоленный, ненабухающий"))
    ['collapsible', 'saline']
    >>> sorted(traits_of("Non-collapsible loess with no organic matter"))
    []
    """
    text = " ".join(fold_case(description[:LONGEST_DESCRIPTION]).replace("_", " ").split())
    mentions = {trait: _mentions(words, text) for trait, words in _WORDS.items()}
    traits = {trait for trait, affirmed in mentions.items() if any(affirmed)}
    if re.search(_LOESS, text) and not mentions["collapsible"]:
        traits.add("collapsible")
    kind = describe(description).code
    if kind == SOILS.index("fill"):
        traits.add("fill")
    if kind == SOILS.index("gravel") and has_clayey_filler(description):
        traits.add("clayey_filler")
    return frozenset(traits)


def described_traits(layers: pd.DataFrame) -> dict[str, Flags]:
    """Flag the layers that have each trait, by their description or by the name of their unit.

    A trait that no layer has is left out.
    """
    texts = layers[["soil", "unit"]]
    text_of_layer = texts.groupby(["soil", "unit"], sort=False).ngroup().to_numpy()
    found = [_traits_in_unit(*pair) for pair in texts.drop_duplicates().itertuples(index=False)]
    flags = {trait: np.array([trait in traits for traits in found], bool)[text_of_layer] for trait in TRAITS}
    return {trait: has_trait for trait, has_trait in flags.items() if has_trait.any()}


def _traits_in_unit(description: str, unit: str) -> frozenset[str]:
    """The traits of both texts. They are also read as one, where "non-collapsible" answers "loess"."""
    apart = traits_of(description) | traits_of(unit)
    together = traits_of(f"{description}; {unit}")
    return apart if "collapsible" in together else apart - {"collapsible"}


def _mentions(words: str, text: str) -> list[bool]:
    """Tell for each mention of some words in a text whether it is affirmed."""
    affirmed = []
    for match in re.finditer(rf"\b(?P<prefix>{_NEGATIVE_PREFIX})?(?:{words})", text):
        before = text[: match.start()]
        negated = (
            match["prefix"]
            or _NEGATED_JUST_BEFORE.search(before)
            or (_NEGATED_LIST.search(before) and not _ADJECTIVE.match(text, match.start()))
            or _NEGATED_AFTER.match(text, match.end())
        )
        affirmed.append(not negated)
    return affirmed
