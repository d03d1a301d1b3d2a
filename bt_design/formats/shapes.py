"""Section coordinates: Selig, Lednicer, QBlade, AeroDyn or a two-column table."""

import re
from pathlib import Path

import numpy as np

from bt_design.arrays import Floats
from bt_design.errors import InputError, located
from bt_design.foils.shape import Shape, shape_from_outline
from bt_design.formats.cells import Row, number, split_rows
from bt_design.formats.table import data_rows, find_table
from bt_design.formats.text import read_text
from bt_design.memo import remembered

_COLUMNS = {"x": ("x", "x/c"), "y": ("y", "y/c", "z", "z/c")}
_SIDE = re.compile(r"(upper|lower|top|bottom|suction|pressure)( side| surface)?\W*", re.IGNORECASE)


def read_shape(path: Path) -> Shape:
    """The section in a file, whatever its layout, direction, scale or origin."""
    return _shape_in(path, read_text(path))


@remembered(64)
def _shape_in(path: Path, text: str) -> Shape:
    with located(path):
        rows = split_rows(text)
        counted = [i for i, row in enumerate(rows) if _is_aerodyn_count(row)]
        points = _aerodyn(rows, counted[0]) if counted else _points(rows)
        outline = _in_order(points)
        shape = shape_from_outline(outline)
        return shape_from_outline(outline * [-1, 1]) if _is_tail_first(shape) else shape


def _is_tail_first(shape: Shape) -> bool:
    """Whether a smooth section is sharp at its least x, and round at its greatest."""
    front, back, end = -np.diff(shape.at(np.array([0.02, 0.98, 1.0])), axis=0)[0]
    return not shape.corners and back > 2 * front and end < back / 2


def _is_aerodyn_count(row: Row) -> bool:
    return not row.comment and bool(re.match(r"\S+\s+NumCoords\b", row.text, re.IGNORECASE))


def _aerodyn(rows: list[Row], start: int) -> Floats:
    count = number(rows[start].text.split()[0])
    if not count:
        raise InputError(f"line {rows[start].line}: NumCoords gives no coordinates in this file")
    body = [row for row in rows[start + 1 :] if not row.comment][: int(count)]
    if len(body) < count:
        raise InputError(f"NumCoords is {count:g} but only {len(body)} points follow")
    return _pairs(body[1:])  # the first pair is a reference point


def _points(rows: list[Row]) -> Floats:
    camber = (
        k for k, row in enumerate(rows) if k > 9 and row.text.lower().startswith("camber line")
    )
    rows = [row for row in rows[: next(camber, None)] if not _SIDE.fullmatch(row.text)]
    table = find_table(rows, _COLUMNS, ("x", "y"))
    if table and (table.width > 2 or table.columns["x"] > 0):
        return np.column_stack([table.values("x"), table.values("y")])
    pairs = [row.numbers is not None and len(row.numbers) >= 2 for row in rows]
    return _pairs(data_rows(rows[pairs.index(True) :] if True in pairs else rows))


def _pairs(rows: list[Row]) -> Floats:
    points, plane = [], (rows[0].numbers or [])[2:3] if rows else []
    for row in rows:
        values = row.numbers
        if values is None or not (len(values) == 2 or values[2:] == plane):
            raise InputError(f"line {row.line}: expected x and y, not '{row.text[:60]}'")
        points.append(values[:2])
    if len(points) < 3:
        raise InputError("a section needs at least three points")
    return np.array(points)


def _in_order(points: Floats) -> Floats:
    """Points round the section. Lednicer's layout has both sides from nose to tail."""
    first, rest = points[0], points[1:]
    if (first == np.round(first)).all() and first.min() >= 2:
        if first.sum() == len(rest):
            return np.vstack([rest[: int(first[0])][::-1], rest[int(first[0]) :]])
        if first[1] > rest[:, 1].max() + np.ptp(rest[:, 0]):
            raise InputError(f"the counts add up to {first.sum():g} but {len(rest)} points follow")
    steps = np.diff(points[:, 0]) / max(np.ptp(points[:, 0]), 1e-300)
    jump = int(np.abs(steps).argmax())
    others = np.delete(steps, jump) * np.sign(steps[jump])
    if abs(steps[jump]) > 0.9 and others.max() <= 1e-4 and others.sum() < -1.8:
        return np.vstack([points[: jump + 1][::-1], points[jump + 1 :]])
    ends = np.abs(points[0] - points[-1])
    if ends[0] > 0.3 * np.ptp(points[:, 0]) and len(points) > 12:
        raise InputError("the outline does not come back to its start; is the file cut short?")
    return points
