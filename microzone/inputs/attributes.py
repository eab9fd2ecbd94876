"""The attributes of a GIS layer that a user fills in by hand."""

import pandas as pd

from microzone.errors import Problem

# Other names of the attributes: in Russian, and as QGIS and our own export cut them for a Shapefile.
_SYNONYMS = {
    "reason": ("обоснование", "обоснован", "причина"),
    "intensity": ("балл", "балльность", "сейсмичность"),
    "intensity_increment": ("inte_incre", "приращение"),
    "period_class": ("period_cla", "peri_class"),
    "amplification_class": ("amplificat", "ampl_class"),
    "adopted_pga": ("adopted_pg", "adopte_pga"),
    "name": ("fault", "название", "наименование"),
    "magnitude": ("mw", "mmax", "магнитуда"),
    "height": ("высота",),
    "hazard": ("опасность", "процесс"),
}


def text_attribute(features: pd.DataFrame, name: str) -> pd.Series:
    """An attribute as texts, with None for an empty one. GIS formats ignore the case of its name."""
    by_name = {str(column).strip().casefold(): column for column in features}
    found = [by_name[one] for one in (name.casefold(), *_SYNONYMS.get(name, ())) if one in by_name]
    values = features[found[0]] if found else [None] * len(features)
    return pd.Series([_text(value) for value in values], features.index, object)


def number_attribute(
    features: pd.DataFrame, name: str, limits: tuple[float, float], file: str
) -> tuple[pd.Series, list[Problem]]:
    """An attribute as numbers, with NaN for an empty one, and a problem for each outside the limits."""
    texts = text_attribute(features, name)
    numbers = pd.to_numeric(texts.str.replace(",", "."), errors="coerce").astype(float)
    is_faulty = texts.notna() & ~numbers.between(*limits)
    return numbers, faulty_values(
        texts[is_faulty], name, f"a number from {limits[0]:g} to {limits[1]:g}", file
    )


def faulty_values(texts: pd.Series, name: str, wanted: str, file: str) -> list[Problem]:
    """A problem for each of these texts of an attribute, by its row."""
    return [Problem(f'{name} is "{texts[row]}"', f"Give {wanted}", file, row) for row in texts.index]


def _text(value: object) -> str | None:
    if pd.isna(value):  # type: ignore[call-overload]
        return None
    # A field of whole numbers that has an empty value is read as floats.
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return text.strip() or None
