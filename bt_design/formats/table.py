"""Tables of numbers as people and programs save them."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bt_design.arrays import Floats
from bt_design.errors import InputError

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eEdD][+-]?\d+)?")
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity)|#\S+[!?]|#N/A|\*{3,}", re.IGNORECASE)
_HEADING = re.compile(r'"[^"]*"|(?:[Tt]op|[Bb]ot) [Xx]tr|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|\S+')
_UNIT = re.compile(r"[(\[]([^)\]]*)[)\]]|(?:[_\s/,]|\bin\s)+(deg\w*|rad|radians?|[mc]?m|k?n)$|(°)")
_STAMP = re.compile(r"\d{1,4}([-/. ])(\d\d?|[A-Za-z]{3,9})\1\d{2,4}(\D.*)?|\d\d?:\d\d.*")
_COMMENT = ("#", "!", "%", "//")
_PLAIN = str.maketrans({"−": "-", "–": "-", "\u200b": None, "\u00ad": None})


@dataclass(frozen=True)
class Row:
    """One line, split into cells."""

    line: int
    text: str
    cells: tuple[str, ...]
    comment: bool

    @cached_property
    def numbers(self) -> list[float] | None:
        """The values, if the line holds nothing else."""
        values = [number(cell) for cell in self.cells if cell]
        if self.comment or not values or None in values:
            return None
        return [value for value in values if value is not None]


def number(cell: str) -> float | None:
    """A cell's value, with a decimal point or comma; None for anything else."""
    if not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.replace(",", ".").lower().replace("d", "e"))
    return value if abs(value) < 1e100 else None


def is_stamp(cell: str) -> bool:
    """Whether a cell is a date or a time of day."""
    return len(cell) < 200 and bool(_STAMP.fullmatch(cell))


def split_rows(text: str) -> list[Row]:
    """The lines that hold anything. The separator is the one that most lines of numbers use."""
    lines = unicodedata.normalize("NFKC", text).translate(_PLAIN).split("\n")
    votes = Counter(filter(None, map(_separator_of, lines[:: 1 + len(lines) // 60])))
    separator = votes.most_common(1)[0][0] if votes else ","
    if separator == "\t" and re.search(r"\sNum(BlNds|Alf|Coords)\b", text, re.IGNORECASE):
        separator = " "  # AeroDyn's tabs are only for looks
    rows = []
    for count, line in enumerate(lines, 1):
        bare = line.strip()
        comment = bare.lstrip('"').startswith(_COMMENT) and not _NOT_FINITE.match(bare)
        cells = _cells(bare.lstrip("#!%/ \t") if comment else line, separator)
        if any(cells):
            rows.append(Row(count, bare, cells, comment))
    return rows


def _separator_of(line: str) -> str | None:
    for separator in (";", "|", "\t", " ", ","):
        if separator in line.strip() or (separator == " " and "\t" in line):
            cells = [cell for cell in _cells(line, separator) if cell]
            numeric = sum(number(cell) is not None for cell in cells)
            if separator == ";" and numeric and all(c[-1].isdigit() for c in cells):
                return separator
            if separator != " " and numeric and any(map(is_stamp, cells)):
                return separator
            if separator == " " and is_stamp(line.strip()) and "," in line:
                continue  # the spaces are those of a date and its time
            if numeric >= 2 and numeric >= len(cells) / 2 and "," not in (c[-1] for c in cells):
                aligned = separator == "\t" and ("\t\t" in line or re.search(r"\d +[-\d]", line))
                return " " if aligned and numeric == len(cells) else separator
    return None


def _cells(line: str, separator: str) -> tuple[str, ...]:
    line = re.sub(r"(?<=\d)\s+[#!].*(?<![!?])$", "", line) if "#N/A" not in line else line
    if separator == " " or (separator == "\t" and "\t" not in line.strip()):
        plain = line.split()
        cells = plain if plain and number(plain[0]) is not None else _HEADING.findall(line)
    elif '"' in line:
        cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    if separator == "\t" and all(number(part) is not None for part in line.split()):
        cells = [part for cell in cells for part in cell.split() or [""]]
    return tuple(cell.strip().strip("\"'").strip() for cell in cells)


def heading(cell: str) -> tuple[str, str | None]:
    """A heading's name, in lower-case letters and digits, and its unit if it gives one."""
    text = cell.lower().replace("α", "alpha").replace("λ", "tsr")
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

    def texts(self, name: str) -> list[str]:
        """A column's cells."""
        index = self.columns[name]
        return [row.cells[index] if index < len(row.cells) else "" for row in self.rows]

    def values(self, name: str) -> Floats:
        """A column's numbers. Any other cell is an error."""
        values = []
        for row, cell in zip(self.rows, self.texts(name)):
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
        if found and not row.comment and _count_numbers(row) >= len(required):
            break
        if row.numbers:
            continue
        headings = [(known.get(name), unit) for name, unit in map(heading, row.cells[:500])]
        if set(required) <= {name for name, _ in headings}:
            found = index, headings
    if found is None:
        return None
    index, headings = found
    columns: dict[str, int] = {}
    for position, (name, _) in enumerate(headings):
        if name in columns and name:
            raise InputError(f"line {rows[index].line}: two columns could be {name}")
        if name:
            columns[name] = position
    units = {name: headings[position][1] for name, position in columns.items()}
    below = rows[index + 1 :]
    if below and not (
        _count_numbers(below[0]) or any(map(is_stamp, below[0].cells))
    ):  # a line of units
        for name, position in columns.items():
            cell = "".join(below[0].cells[position : position + 1]).strip("()[]")
            units[name] = units[name] or (heading(f"({cell})")[1] if cell.strip("-") else None)
    places = list(columns.values())
    body = data_rows([row for row in below if row.cells != rows[index].cells], places)
    return Table(columns, units, body, len(headings))


def data_rows(rows: Sequence[Row], places: Sequence[int] = ()) -> list[Row]:
    """From the first row of numbers to the last, without comments. Titles and footers go.

    A number in any of the columns at `places` makes a row one of numbers, however damaged.
    """
    body = [row for row in rows if not row.comment]
    is_data = [
        _is_data(row) or any(_has_value("".join(row.cells[k : k + 1])) for k in places)
        for row in body
    ]
    if True not in is_data:
        raise InputError("holds no rows of numbers")
    body = body[is_data.index(True) : len(body) - is_data[::-1].index(True)]
    if body[-1].cells[0].lower().startswith(("total", "sum", "mean", "average")):
        return body[:-1]
    return body


def _has_value(cell: str) -> bool:
    return number(cell) is not None or is_stamp(cell)


def _count_numbers(row: Row) -> int:
    return sum(number(cell) is not None for cell in row.cells)


def _is_data(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    numeric = _count_numbers(row) + sum(bool(_NOT_FINITE.fullmatch(cell)) for cell in cells)
    return 2 * numeric > len(cells) or (numeric > 1 and number(cells[0]) is not None)
