"""Deep logs that are cut short or left out, and predicted from what remains."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import microzone as mz
from benchmarks.blind.baselines import inverse_distance
from benchmarks.blind.profiles import VS30_DEPTH, cut_at, shown_by
from benchmarks.blind.scores import print_header, print_row, print_score, print_score_header
from benchmarks.blind.trial import FOLDS, City, in_turn, mapped_at
from microzone.ground.validation import share_in_range

# In m.
CUTS = (10, 20, 30)
TITLES = {"vs30": "Vs30", "period": "Period", "bedrock_depth": "Depth"}
# An estimate within this share of what the log showed does not count as short of it.
_TOLERANCE = 0.01

StudyOfCut = Callable[[pd.DataFrame, float], mz.Study]


def study_of_cut(city: City, layers: pd.DataFrame, cut: pd.DataFrame, depth: float) -> mz.Study:
    """A study of all the logs, of which those named in `cut` stop at the depth."""
    is_cut = layers["borehole"].isin(cut["borehole"])
    return city.study(pd.concat([layers[~is_cut], cut_at(layers[is_cut], depth)]))


def score_cuts(
    title: str,
    layers: pd.DataFrame,
    study_of: StudyOfCut,
    fold_count: int,
    depths: tuple[float, ...] = CUTS,
    quantities: tuple[str, ...] = tuple(TITLES),
) -> None:
    """The errors at the logs whose soil goes on below the cut. With one fold, all are cut at once."""
    whole = shown_by(layers)

    def predict(depth: float, _: pd.DataFrame, cut: pd.DataFrame) -> pd.DataFrame:
        return mapped_at(study_of(cut, depth), cut, *quantities)

    print_score_header(title)
    estimates = {}
    for depth in depths:
        hidden = whole[whole["soil_depth"] > depth]
        mapped = in_turn(whole, partial(predict, depth), fold_count).loc[hidden.index]
        estimates[f"Cut at {depth} m"] = mapped
        short = shown_by(cut_at(layers, depth))
        baselines = {
            "vs30": {"last_layer": short["continued_vs30"]},
            "period": {"rock_under_log": short["soil_period"]},
            "bedrock_depth": {"rock_under_log": short["soil_depth"]},
        }
        for quantity in quantities:
            if quantity == "vs30" and depth >= VS30_DEPTH:
                continue
            others = baselines[quantity]
            if fold_count > 1:
                others["inverse_distance"] = in_turn(whole, partial(inverse_distance, quantity), fold_count)
            print_score(f"{TITLES[quantity]}, cut at {depth} m", quantity, mapped, hidden, **others)
    if "period" in quantities:
        _print_shortfalls(estimates, whole)


def score_left_out(city: City, layers: pd.DataFrame) -> None:
    whole = shown_by(layers)

    def predict(given: pd.DataFrame, left_out: pd.DataFrame) -> pd.DataFrame:
        study = city.study(layers[layers["borehole"].isin(given["borehole"])])
        return mapped_at(study, left_out, *TITLES)

    mapped = in_turn(whole, predict, FOLDS)
    print_score_header("A fifth left out at a time")
    for quantity, title in TITLES.items():
        around = in_turn(whole, partial(inverse_distance, quantity), FOLDS)
        print_score(title, quantity, mapped, whole, inverse_distance=around)

    # What the map misses at logs that it was given whole is part of every error at a cut log.
    all_given = mapped_at(city.study(layers), whole, *TITLES)
    for quantity, title in TITLES.items():
        print_score(f"{title}, all given (not blind)", quantity, all_given, whole)
    _print_shortfalls({"Left out": mapped}, whole)


def _print_shortfalls(estimates: dict[str, pd.DataFrame], whole: pd.DataFrame) -> None:
    """Period and depth are scored only where rock was reached, which favours a model of shallow rock.

    The other logs show the opposite fault: an estimate that is less than the soil that they went through.
    They count as lower bounds in how often the ranges hold.
    """
    if whole["bedrock_depth"].notna().all():
        return
    print_header(
        "With the logs that never reach rock",
        "Of them",
        "Depth falls short",
        "Range of depth holds",
        "Of period",
    )
    for label, mapped in estimates.items():
        logs = whole.loc[mapped.index].query("soil_depth > 0")
        mapped = mapped.loc[logs.index]
        is_short = logs["bedrock_depth"].isna()
        falls_short = mapped["bedrock_depth"] < logs["soil_depth"] * (1 - _TOLERANCE)
        holds = [
            _share_held(logs[shown], mapped, quantity, is_short)
            for shown, quantity in (("soil_depth", "bedrock_depth"), ("soil_period", "period"))
        ]
        print_row(label, is_short.sum(), f"{falls_short[is_short].mean():.0%}", *holds)


def _share_held(shown: pd.Series, mapped: pd.DataFrame, quantity: str, is_short: pd.Series) -> str:
    values = np.log([shown, mapped[f"{quantity}_p16"], mapped[f"{quantity}_p84"]])
    return f"{share_in_range(*values, is_short.to_numpy()):.0%}"
