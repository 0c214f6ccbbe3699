"""What a table of runs must hold before statistics on it mean anything."""

import pandas as pd

from ..problem.coefficients import is_finite_real
from ..support.warning import warn


def valid_runs(runs: pd.DataFrame, numeric_columns: list[str]) -> pd.DataFrame:
    """The runs, with a column `sense`: "max", the paper's, if they came without one."""
    if not isinstance(runs, pd.DataFrame):
        found = f"{type(runs).__module__.partition('.')[0]}.{type(runs).__name__}".removeprefix("builtins.")
        columns = "runs.to_dict(as_series=False)" if found == "polars.DataFrame" else "..."
        raise TypeError(f"runs must be a pandas DataFrame, not {found}; pass pandas.DataFrame({columns})")
    for column in ["instance", "method", *numeric_columns]:
        _check_filled(runs, column)
    if runs.empty:
        raise ValueError("runs has no rows")
    for column in numeric_columns:
        _check_finite(runs, column)

    if "sense" not in runs:
        runs = runs.assign(sense="max")
    if not runs["sense"].isin(["min", "max"]).all():
        raise ValueError("column 'sense' must hold only 'min' and 'max'")
    for column in ("sense", "problem"):
        if column in runs:
            _check_same_within_instance(runs, column)
    _warn_of_joined_experiments(runs, numeric_columns)
    return runs


def _warn_of_joined_experiments(runs: pd.DataFrame, numeric_columns: list[str]) -> None:
    """The statistics take a method's runs on an instance for independent draws of one thing."""
    if "settings" in runs:
        settings = runs.groupby(["instance", "method"], observed=True)["settings"].nunique()
        if settings.max() > 1:
            instance, method = settings.idxmax()
            fault = f"the runs of {method!r} on {instance!r} have different settings, but are pooled"
            warn(f"{fault}; give each setting its own name in the column 'method'")

    identity = [column for column in ("run", "seed") if column in runs]
    if not identity:
        return
    identified = runs.dropna(subset=identity, how="all")
    if "seed" not in runs:  # Experiments with different seeds number their runs alike.
        identity += numeric_columns
    key = ["instance", "method", *identity, *(["settings"] if "settings" in runs else [])]
    repeated = identified[identified.duplicated(key)]
    if len(repeated):
        first = repeated.iloc[0]
        warn(
            f"{len(repeated)} run(s) are repeated, as for {first['method']!r} on {first['instance']!r}, "
            f"which overstates the evidence; count each once with runs.drop_duplicates({key})"
        )


def _check_filled(runs: pd.DataFrame, column: str) -> None:
    if column not in runs:
        raise ValueError(f"runs has no column {column!r}; it has {', '.join(map(str, runs.columns))}")
    gaps = runs[column].isna()
    if gaps.any():
        row = runs[gaps].iloc[0]
        raise ValueError(f"a run of {row['method']!r} on {row['instance']!r} has no {column!r}")


def _check_finite(runs: pd.DataFrame, column: str) -> None:
    for cell in runs[column].unique().tolist():
        if not is_finite_real(cell):
            raise ValueError(f"column {column!r} holds {cell!r}, not a finite number")


def _check_same_within_instance(runs: pd.DataFrame, column: str) -> None:
    distinct = runs.groupby("instance", observed=True)[column].nunique()
    if distinct.max() > 1:
        raise ValueError(f"runs mixes different problems under the name {distinct.idxmax()!r}")
