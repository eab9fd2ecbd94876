"""What the user says of where a given Vs came from: in a `vs_source` column, or in the project file."""

import re

import pandas as pd

from microzone.errors import Problem
from microzone.inputs.boreholes.layers import problems_at

# The words for each source, and the names of the tests that belong to it.
_WORDS = {
    "measured": (
        r"measure(d|ment)|seismic|masw|sasw|remi|s\.?cptu?|(down|cross).?hole|refraction|"
        r"(из|за)мер\w*|сейсм\w+|мпв|всп"
    ),
    "correlated": (
        r"correlat(ed|ion)|estimated?|calculated|derived|empirical|spt|cptu?|cone|"
        r"(по )?корреляци\w+|(по )?расчет\w*|рассчитан\w*|вычислен\w*|оценк\w+|оценен\w*|"
        r"(по )?зондировани[ею]"
    ),
    "assumed": r"assumed|принят\w*|назначен\w*",
}


def with_source_words(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    """Turn a `vs_source` column into the product's own words, or NaN, and report those that are not known."""
    if "vs_source" not in rows:
        return rows, []
    texts = rows["vs_source"]
    sources = texts.map({text: _source_of(text) for text in texts.unique()})
    problems = problems_at(
        rows[sources.isna() & (texts != "")],
        'vs_source "{vs_source}" is not known',
        "Write measured, correlated or assumed, or rename the column if it means something else",
    )
    return rows.assign(vs_source=sources), problems


def with_declared_source(rows: pd.DataFrame, by_log: pd.Series, default: str) -> pd.DataFrame:
    """Replace `vs_source` by `declared_source`: the row's own word, else its log's, else the default."""
    own = rows.get("vs_source", pd.Series(None, rows.index, object))
    rows = rows.drop(columns="vs_source", errors="ignore")
    if "vs" not in rows or (own.isna().all() and by_log.empty and default == "measured"):
        return rows
    declared = own.astype(object)
    if "log" in rows:
        declared = declared.where(declared.notna(), rows["log"].map(by_log))
    return rows.assign(declared_source=declared.where(declared.notna(), default))


def _source_of(text: str) -> str | None:
    """Find the source that a cell names.

    >>> _source_of("MASW"), _source_of("по корреляции"), _source_of("yes")
    ('measured', 'correlated', None)
    """
    words = text.casefold().replace("ё", "е")
    for source, pattern in _WORDS.items():
        if re.fullmatch(pattern, words):
            return source
    return None
