"""Tables of numbers under headings."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bt_design.arrays import Floats
from bt_design.errors import InputError
from bt_design.formats.cells import NOT_FINITE, Row, is_stamp, number

_UNIT = re.compile(r"[(\[]([^)\]]*)[)\]]|(?:[_\s/,]|\bin\s)+(deg\w*|rad|radians?|[mc]?m|k?n)$|(°)")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SUMMARY = re.compile(
    r"(totals?|sum|mean|median|average|avg|(max|min)(imum)?|std\.? ?(dev)?|stdev|sd|rms)\W*",
    re.IGNORECASE,
)
_SPELT = str.maketrans({"α": "alpha", "β": "beta", "θ": "theta", "λ": "tsr", "∞": "inf"})


def heading(cell: str) -> tuple[str, str | None]:
    """A heading's name, in lower-case letters and digits, and its unit if it gives one."""
    text = re.sub(r"coeff?\b", "coefficient", cell.lower().translate(_SPELT).rstrip("."))
    found = _UNIT.search(text)
    unit = next(filter(None, found.groups()), "").strip() if found else ""
    name = re.sub(r"[^a-z0-9/]", "", _UNIT.sub("", text))
    if unit.startswith(("deg", "°")) or unit == "o":
        return name, "deg"
    return name, "rad" if unit.startswith("rad") else unit or None


@dataclass(frozen=True)
class Table:
    """Rows under a line of headings."""

    columns: Mapping[str, int]
    units: Mapping[str, str | None]
    rows: Sequence[Row]
    width: int  # the number of headings
    others: Sequence[tuple[int, str]] = ()  # the place and text of each heading that is not known

    def adopting(self, name: str, suits: Callable[[str], bool]) -> "Table":
        """With a missing column taken from the one other heading whose name suits it."""
        found = [(place, text) for place, text in self.others if suits(heading(text)[0])]
        if name in self.columns or not found:
            return self
        if len(found) > 1:
            raise InputError(
                f"'{found[0][1]}' and '{found[1][1]}' could each be {name}; rename one"
            )
        ((place, text),) = found
        return replace(
            self,
            columns={**self.columns, name: place},
            units={**self.units, name: heading(text)[1]},
            others=[other for other in self.others if other[0] != place],
        )

    def _thousands_mark(self, cells: Sequence[str]) -> str | None:
        """The mark that seems to group a column's digits, since nothing shows it to be decimal."""
        for mark, other in (",.", ".,"):
            marked = [cell for cell in cells if mark in cell]
            if not (marked and all(map(_GROUPED.fullmatch, marked))):
                continue
            read = [cell for name in self.columns for cell in self.texts(name)]
            decimals = "".join(
                c for c in read if number(c) is not None and not _GROUPED.fullmatch(c)
            )
            hundreds = mark == "," and any(len(cell) == 3 and cell.isdigit() for cell in cells)
            if mark not in decimals and (other in decimals or hundreds):
                return mark
        return None

    def texts(self, name: str) -> list[str]:
        """A column's cells."""
        index = self.columns[name]
        return [row.cells[index] if index < len(row.cells) else "" for row in self.rows]

    def values(self, name: str) -> Floats:
        """A column's numbers. Any other cell is an error."""
        values, cells = [], self.texts(name)
        mark = self._thousands_mark(cells)
        for row, cell in zip(self.rows, cells):
            if mark and mark in cell:
                raise InputError(
                    f"line {row.line}, column {name}: '{cell}' seems to have a thousands separator; "
                    "save the numbers without one"
                )
            if (value := number(cell)) is None:
                found = f"'{cell[:40]}' is not a number" if cell else "the cell is empty"
                raise InputError(f"line {row.line}, column {name}: {found}")
            values.append(value)
        return np.array(values)

    def filled(self, name: str) -> bool:
        """Whether the table has this column, with anything in it."""
        return name in self.columns and any(self.texts(name))


def find_table(
    rows: Sequence[Row], names: Mapping[str, Sequence[str]], required: Sequence[str]
) -> Table | None:
    """The table whose headings include the required columns, each known by any of its names."""
    known = {alias: name for name, aliases in names.items() for alias in aliases}
    found = None
    for index, row in enumerate(rows):
        if found is not None and not row.comment and _count_numbers(row) >= len(required):
            break
        if row.numbers:
            continue
        if set(required) <= {_known(cell, known)[0] for cell in row.cells[:500]}:
            found = index
    if found is None:
        return None
    index = found
    titles = _lined_up(rows[index], rows[index + 1 :], known)
    headings = [_known(cell, known) for cell in titles]
    columns: dict[str, int] = {}
    for position, (name, _) in enumerate(headings):
        if name in columns and name:
            raise InputError(f"line {rows[index].line}: two columns could be {name}")
        if name:
            columns[name] = position
    units = {name: headings[position][1] for name, position in columns.items()}
    below = rows[index + 1 :]
    has_units = below and not (_count_numbers(below[0]) or any(map(is_stamp, below[0].cells)))
    if has_units:
        for name, position in columns.items():
            cell = "".join(below[0].cells[position : position + 1]).strip("()[]")
            units[name] = units[name] or (heading(f"({cell})")[1] if cell.strip("-") else None)
    places = list(columns.values())
    body = data_rows([row for row in below if row.cells != rows[index].cells], places)
    others = [(k, text) for k, text in enumerate(titles) if text and not headings[k][0]]
    return Table(columns, units, body, len(headings), others)


def _known(cell: str, known: Mapping[str, str]) -> tuple[str | None, str | None]:
    """A heading's column and unit. C_M is a name, though c_m is a chord in metres."""
    name, unit = heading(cell)
    if unit == "m" and name not in known and f"{name}m" in known:
        return known[f"{name}m"], None
    return known.get(name), unit


def _lined_up(top: Row, below: Sequence[Row], known: Mapping[str, str]) -> Sequence[str]:
    """Headings that stand over their columns, though some may be of several words."""
    width = max((len(row.cells) for row in below[:50] if row.numbers), default=len(top.cells))
    if not top.spaced or len(top.cells) <= width:
        return top.cells[:500]
    names = [_known(cell, known)[0] for cell in top.cells[:500]]
    wide = re.split(r"\s{2,}|\t", top.text.lstrip("#!%/ \t"))
    if len(wide) == width and set(names) - {None} <= {_known(cell, known)[0] for cell in wide}:
        return wide
    last_is_note = len(wide) == len(names) and not any(names[width:])
    if None in names and any(names[names.index(None) :]) and not last_is_note:
        raise InputError(
            f"line {top.line}: {len(names)} headings stand over {width} columns; "
            "join the words of each heading, or separate the columns with commas"
        )
    return top.cells[:500]


def data_rows(rows: Sequence[Row], places: Sequence[int] = ()) -> list[Row]:
    """From the first row of numbers to the last, without comments. Titles and footers go.

    A number in any of the columns at `places` makes a row one of numbers, however damaged.
    """
    body = [row for row in rows if not row.comment]
    is_data = [_is_data(row) or any(_has_value(row, k) for k in places) for row in body]
    if True not in is_data:
        raise InputError("holds no rows of numbers")
    body = body[is_data.index(True) : len(body) - is_data[::-1].index(True)]
    while len(body) > 1 and _SUMMARY.fullmatch(next(filter(None, body[-1].cells))):
        body.pop()
    return body


def _has_value(row: Row, place: int) -> bool:
    cell = "".join(row.cells[place : place + 1])
    return number(cell) is not None or (is_stamp(cell) and any(row.cells[place + 1 :]))


def _count_numbers(row: Row) -> int:
    return sum(number(cell) is not None for cell in row.cells)


def _is_data(row: Row) -> bool:
    if row.numbers:
        return True
    cells = [cell for cell in row.cells if cell]
    numeric = _count_numbers(row) + sum(bool(NOT_FINITE.fullmatch(cell)) for cell in cells)
    return 2 * numeric > len(cells) or (numeric > 1 and number(cells[0]) is not None)
