"""Results in files: saved as JSON, CSV or VTU, and loaded back from JSON."""

import json
import os
from pathlib import Path
from typing import Any

import bt_design
from bt_design.analysis.flatten import stored_fields
from bt_design.errors import InputError, located
from bt_design.formats.csv_file import write_csv
from bt_design.formats.text import read_text, write_text
from bt_design.reporting.output import RESULT_FORMAT, to_json
from bt_design.reporting.revival import revived
from bt_design.reporting.rows import rows_of
from bt_design.result import Points, Result, kind_of

_MOST_BYTES = 1_000_000_000
# The JSON does not name its kind, which is the first here that has all of its keys.
_KINDS = {
    "SteadyPoint": ("tip_twist_deg", "iterations"),
    "UnsteadyPoint": ("spectra", "time_step"),
    "CrossflowPoint": ("cycle", "cp"),
    "CyclePoint": ("cycle", "peak_normal"),
    "HeavePoint": ("alpha_swing_deg", "mean_lift"),
    "BendResult": ("tip_deflection_le", "reaction"),
    "MassResult": ("mass", "centre_of_gravity"),
    "ModesResult": ("dry_hz",),
    "CampbellResult": ("lines", "excitations"),
    "StabilityResult": ("curves", "divergence_speed"),
    "EnergyResult": ("annual_energy_kwh", "mean_power"),
    "FatigueResult": ("life_years", "states"),
    "CheckResult": ("cases", "governing"),
    "ComparisonResult": ("comparison",),
    "PretwistResult": ("tip_pretwist_deg",),
    "RigResult": ("positions", "forces"),
    "StudyResult": ("rows", "designs"),
    "OptimiseResult": ("best", "initial"),
    "LaminateResult": ("strain", "stress"),
    "Safety": ("tsai_hill", "lowest"),
    "CyclesResult": ("cycles", "equivalent_load"),
    "PolarResult": ("polars",),
    "ReportResult": ("files", "points"),
    "FilesResult": ("files",),
    "BlockageResult": ("points", "warnings"),
}
_MESHED = ("SteadyPoint", "BendResult", "Fields")
_BULKY = ("series", "counted")  # which a command leaves to --csv


def save_result(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a result, in the format that the suffix of `path` names.

    Parameters
    ----------
    result
        Any result.
    path
        A `.json` file holds what the command's `--json` prints, with any time series, and `load_result`
        reads it. A `.csv` file holds the table of `to_dataframe`. A `.vtu` file holds the `fields` of a
        steady point or a bend test, for ParaView; of many points, it takes that of most thrust.

    Examples
    --------
    >>> result = bt.Model(bt.load_case("mine/case.toml")).bend()
    >>> for name in ("bend.json", "bend.csv", "bend.vtu"):
    ...     bt.save_result(result, name)
    """
    path = Path(path)
    own: Any = Points(result) if isinstance(result, list) else result
    if not isinstance(own, Result):
        raise InputError(f"save_result: takes a result and then a path, not a {type(own).__name__}")
    kind = kind_of(own) if isinstance(own, list) else type(own).__name__
    if path.suffix.lower() == ".csv":
        write_csv(path, rows_of(own))
    elif path.suffix.lower() == ".json" and kind in _KINDS:
        table = {"points": list(map(_whole, own))} if isinstance(own, list) else _whole(own)
        write_text(path, to_json(table) + "\n")
    elif path.suffix.lower() == ".vtu" and kind in _MESHED:
        from bt_design.reporting.vtu import write_vtu

        own = max(own, key=lambda point: abs(point.thrust)) if isinstance(own, list) else own
        write_vtu(path, own if kind == "Fields" else own.fields)
    else:
        meshed = [".vtu"] * (kind in _MESHED)
        suffixes = [*[".json"] * (kind in _KINDS), ".csv", *meshed]
        raise InputError(f"{path}: a {kind} is saved as {' or '.join(suffixes)}")


def _whole(result: Any) -> dict[str, Any]:
    return stored_fields(result) | {
        name: vars(result)[name] for name in _BULKY if name in vars(result)
    }


def load_result(path: str | os.PathLike[str]) -> Any:
    """Read a result from the JSON that `save_result` or a command's `--json` wrote, in any release.

    JSON holds neither a mesh nor a case, so the result has no `fields` and no `case`. What an earlier
    release did not compute is None.

    Parameters
    ----------
    path
        The file.

    Returns
    -------
    Any
        The kind of result that was written. That of `run`, `unsteady` or `foil` is `Points`.

    Examples
    --------
    >>> bt.save_result(bt.Model(bt.load_case("mine/case.toml")).run(), "run.json")
    >>> [point.flow_speed for point in bt.load_result("run.json")]
    [0.5, 0.75, 1.0]
    """
    text = read_text(Path(path), _MOST_BYTES)
    with located(path):
        table = _parsed(text)
        if kind := _kind(table):
            return revived(kind, table, "")
        points = table.get("points")
        if isinstance(points, list) and points and (kind := _kind(points[0])):
            return Points(revived(kind, own, f"points.{k}") for k, own in enumerate(points))
        raise InputError("has the keys of no result of bt-design")


def _kind(table: Any) -> type | None:
    keys = table.keys() if isinstance(table, dict) else set()
    name = next((name for name, marks in _KINDS.items() if keys >= set(marks)), None)
    return getattr(bt_design, name) if name else None


def _parsed(text: str) -> dict[str, Any]:
    try:
        table = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: is not JSON ({error.msg})"
        ) from None
    except (ValueError, RecursionError):
        raise InputError("is not JSON that can be read") from None
    if not isinstance(table, dict) or type(table.get("format")) is not int:
        raise InputError("is not a result of bt-design, which has a `format` number")
    if table["format"] != RESULT_FORMAT:
        raise InputError(
            f"format: is {table['format']}, but this release reads {RESULT_FORMAT}; upgrade bt-design"
        )
    try:
        for *way, last, value in table.get("not_finite", ()):
            holder = table
            for step in way:
                holder = holder[step]
            if holder[last] is None:
                holder[last] = float(value)
    except (LookupError, TypeError, ValueError, OverflowError):
        raise InputError("not_finite: names a place that the result does not have") from None
    return table
