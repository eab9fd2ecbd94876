"""Markdown tables of the errors, which are ln(mapped / measured)."""

import numpy as np
import pandas as pd

# A range of no width still holds a value that differs from it by rounding alone.
_ROUNDING = 1e-6


def print_row(*cells: object) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|" + "---|" * len(titles))


def print_score_header(title: str) -> None:
    print_header(title, "Compared", "No value", "Rms", "Mean", "Range holds", "Baseline rms")


def print_score(
    label: str, quantity: str, mapped: pd.DataFrame, truth: pd.DataFrame, **baselines: pd.Series
) -> None:
    """A row for the places of `truth` that have the quantity. The baselines are scored at all of them.

    A mapped zero, which is bare rock, has no logarithm and counts as no value.
    """
    measured = truth[quantity][truth[quantity] > 0]
    mapped = mapped.loc[measured.index]
    errors = _errors(mapped[quantity], measured)
    holds = _share_held(mapped.loc[errors.index], quantity, measured[errors.index])
    others = [
        f"{_rms(_errors(values, measured))} {name.replace('_', ' ')}" for name, values in baselines.items()
    ]
    mean = f"{errors.mean():+.3f}" if len(errors) else ""
    print_row(label, len(errors), len(measured) - len(errors), _rms(errors), mean, holds, "; ".join(others))


def print_spread_header(title: str) -> None:
    print_header(title, "Count", "No value", "Mean", "Sd of ln", "5%", "16%", "Median", "84%", "95%")


def print_spread(label: str, values: pd.Series, decimals: int) -> None:
    """A row that describes values for which there is no measurement."""
    known = values[np.isfinite(values) & (values > 0)]
    mean = f"{known.mean():.{decimals}f}"
    percentiles = [f"{value:.{decimals}f}" for value in known.quantile([0.05, 0.16, 0.5, 0.84, 0.95])]
    print_row(label, len(known), len(values) - len(known), mean, f"{np.log(known).std():.2f}", *percentiles)


def _errors(values: pd.Series, measured: pd.Series) -> pd.Series:
    ratio = values.reindex(measured.index) / measured
    return np.log(ratio[ratio > 0])


def _rms(errors: pd.Series) -> str:
    return f"{np.sqrt(np.mean(errors**2)):.3f}" if len(errors) else ""


def _share_held(mapped: pd.DataFrame, quantity: str, measured: pd.Series) -> str:
    low = mapped[f"{quantity}_p16"] * (1 - _ROUNDING)
    high = mapped[f"{quantity}_p84"] * (1 + _ROUNDING)
    return f"{measured.between(low, high).mean():.0%}" if low.notna().any() else ""
