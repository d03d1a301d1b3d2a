"""Text split into rows of cells, as people and programs save them."""

import csv
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from bt_design.formats.units import is_unit

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eEdD][+-]?\d+)?")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]*)?")  # as most are, and quick to read
# Digits in threes, where the mark cannot be a decimal one.
_IN_THREES = re.compile(r"[+-]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\1\d{3}){0,5}(?:(?!\1)[.,]\d+)?")
NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity)|#\S+[!?]|#N/A|\*{3,}", re.IGNORECASE)
_HEADING = re.compile(
    r'"[^"]*"|(?:[Tt]op|[Bb]ot) [Xx]tr|[^\s(\[]+(?:\s{0,40}[(\[][^)\]]{0,200}[)\]])?|\S+'
)
_STAMP = re.compile(
    r"([A-Za-z]{3,9},? )?(\d{1,4}([-/. ])(\d\d?|[A-Za-z]{3,9})\3\d{2,4}(\D.*)?"
    r"|(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? \d\d?[a-z]{0,2},? \d{4}(\D.*)?)"
    r"|\d{4}[-/]\d\d?[-/]\d(\D.*)?|\d{1,4}:\d\d.*|\d{8}T\d{4,6}Z?|\d\d? ?[AaPp][Mm]"
)
_COMMENT = ("#", "!", "%", "//")
_PLAIN = str.maketrans({"−": "-", "–": "-", "\u200b": None, "\u00ad": None})


@dataclass(frozen=True)
class Row:
    """One line, split into cells."""

    line: int
    text: str
    cells: tuple[str, ...]
    comment: bool
    spaced: bool = False  # split at white space, so an empty cell leaves no trace
    separator: str = ","

    @cached_property
    def numbers(self) -> list[float] | None:
        """The values, if the line holds nothing else."""
        values = [number(cell) for cell in self.cells if cell]
        if self.comment or not values or None in values:
            return None
        return [value for value in values if value is not None]


def number(cell: str) -> float | None:
    """A cell's value, with a decimal point or comma; None for anything else."""
    if _PLAIN_NUMBER.fullmatch(cell):
        return float(cell)
    if not _NUMBER.fullmatch(cell):
        if not (mark := grouping_mark(cell)):
            return None
        cell = cell.replace(mark, "")
    value = float(cell.replace(",", ".").lower().replace("d", "e"))
    return value if abs(value) < 1e100 else None


def grouping_mark(cell: str) -> str | None:
    """The thousands separator of a number that has no other reading, as 1,050.5 or 1 050."""
    found = _IN_THREES.fullmatch(cell)
    return found[1] if found and not _NUMBER.fullmatch(cell) else None


def is_stamp(cell: str) -> bool:
    """Whether a cell is a date or a time of day."""
    return len(cell) < 200 and bool(_STAMP.fullmatch(cell))


def split_rows(text: str) -> list[Row]:
    """The lines that hold anything. The separator is the one that most lines of numbers use."""
    text = re.sub(r"(?<=\d)[\u2009\u202f](?=\d{3}(?!\d))", "'", text)  # thin spaces in thousands
    lines = _ungrouped(unicodedata.normalize("NFKC", text).translate(_PLAIN).split("\n"))
    votes = Counter(filter(None, map(_separator_of, lines[:: 1 + len(lines) // 60])))
    separator = votes.most_common(1)[0][0] if votes else ","
    if separator == "\t" and re.search(r"\sNum(BlNds|Alf|Coords)\b", text, re.IGNORECASE):
        separator = " "  # AeroDyn's tabs are only for looks
    elif separator == " " and _tabs_make_columns(lines[:200]):
        separator = "\t"
    rows = []
    for count, line in enumerate(lines, 1):
        bare = line.strip()
        comment = bare.lstrip('"').startswith(_COMMENT) and not NOT_FINITE.match(bare)
        cells = _cells(bare.lstrip("#!%/ \t") if comment else line, separator)
        if any(cells):
            rows.append(Row(count, bare, cells, comment, separator == " ", separator))
    return rows


def _ungrouped(lines: list[str]) -> list[str]:
    """Without the spaces in numbers such as 1 050, where the headings show that they split nothing."""
    top = ""
    for index, line in enumerate(lines):
        if not re.match(r'[\s"+-]*[\d.]', line):
            top = line[:10_000] if line.strip() else top
        elif re.search(r"\d \d{3}(?!\d)", line):
            for separator in "\t,":
                cells = line.split(separator)
                if len(cells) == top.count(separator) + 1 > 1 and all(cells):
                    lines[index] = separator.join(
                        c.replace(" ", "") if grouping_mark(c.strip()) == " " else c for c in cells
                    )
                    break
    return lines


def _tabs_make_columns(lines: list[str]) -> bool:
    """Whether the lines of numbers have the tabs of their headings, so that two mean an empty cell."""
    numeric = [k for k, line in enumerate(lines) if "\t" in line and _separator_of(line)]
    above = [line for line in lines[: numeric[0]] if "\t" in line] if numeric else []
    if not above or any(re.search(r"\d +[-\d]", lines[k]) for k in numeric):
        return False
    top = above[-1].lstrip("#!%/ \t") if above[-1].startswith(_COMMENT) else above[-1]
    counts = {lines[k].count("\t") for k in numeric}
    if "\t\t" in top.strip():
        return counts == {top.count("\t")}
    return max(lines[k].rstrip().count("\t") for k in numeric) <= top.rstrip().count("\t")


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
            if separator == " " and numeric and is_stamp(cells[0]) and "," not in line:
                return separator
            if numeric >= 2 and numeric >= len(cells) / 2 and "," not in (c[-1] for c in cells):
                aligned = separator == "\t" and ("\t\t" in line or re.search(r"\d +[-\d]", line))
                return " " if aligned and numeric == len(cells) else separator
    return None


def _cells(line: str, separator: str) -> tuple[str, ...]:
    if ("#" in line or "!" in line) and "#N/A" not in line and line[-1] not in "!?":
        line = re.sub(r"(?<=\d)\s+[#!].*", "", line)
    alone = separator == "\t" and "\t" not in line.strip()
    if separator == " " or (alone and not ("\t" in line and is_unit(line))):
        plain = line.split()
        cells = plain if plain and number(plain[0]) is not None else _HEADING.findall(line)
    elif '"' in line:
        cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    if separator == "\t" and all(number(part) is not None for part in line.split()):
        cells = [part for cell in cells for part in cell.split() or [""]]
    return tuple(cell.strip().strip("\"'").strip() for cell in cells)
