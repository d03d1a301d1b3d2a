"""Dotted keys into a case's tables."""

import re
from collections.abc import Sequence
from typing import Any

from bt_design import limits
from bt_design.errors import InputError, suggestion

_PART = re.compile(r'"([^"]*)"|([^.]+)')
_EXCLUSIVE = {
    "operation.tsr": ("rpm",),
    "operation.rpm": ("tsr",),
    "blade.table": ("radius", "chord", "twist_deg"),
}


_RIVALS = {  # within a layer or a web
    "thickness": ("count",),
    "count": ("thickness",),
    "position": ("offset",),
    "offset": ("position",),
}


def split_key(key: str) -> list[str]:
    """The parts of a key. A part that holds a dot is quoted."""
    parts = [quoted or bare.strip() for quoted, bare in _PART.findall(key)]
    if not parts:
        raise InputError(f"'{key}' is not a key")
    if len(parts) > limits.NESTING:
        raise InputError(f"'{key:.60}…' has more than {limits.NESTING} parts")
    return parts


def set_key(table: dict[str, Any], key: str, value: Any) -> None:
    """Set a value, or remove it with None. A key pushes out those that it stands in for."""
    for each in reversed(matching_keys(table, key)):
        _set(table, each, value)


def _set(table: dict[str, Any], key: str, value: Any) -> None:
    *path, last = split_key(key)
    node: Any = table
    for part in path:
        node = (
            node.setdefault(part, {}) if isinstance(node, dict) else node[_index(node, part, key)]
        )
    value = _plain(value)
    if isinstance(node, dict) and value is None:
        node.pop(last, None)
    elif isinstance(node, dict):
        node[last] = value
        rivals = _RIVALS.get(last, ()) if {"plies", "webs"} & set(path[-2:-1]) else ()
        for other in _EXCLUSIVE.get(key, rivals):
            node.pop(other, None)
    elif value is None:
        del node[_index(node, last, key)]
    else:
        node[_index(node, last, key)] = value


def get_key(table: dict[str, Any], key: str) -> Any:
    """The value under a key."""
    node: Any = table
    for part in split_key(key):
        if isinstance(node, dict) and part not in node:
            raise InputError(f"{key}: there is no '{part}'; {suggestion(part, node)}")
        node = node[part if isinstance(node, dict) else _index(node, part, key)]
    return node


def place_in_list(table: dict[str, Any], key: str) -> int:
    """The number of the entry that a key names."""
    head, _, last = key.rpartition(".")
    return _index(get_key(table, head), last, key)


def matching_keys(table: dict[str, Any], pattern: str) -> list[str]:
    """The keys that a pattern stands for, where `*` is every entry of a list or table."""
    star = next((part for part in _PART.finditer(pattern) if part[2] == "*"), None)
    if star is None or not star.start():
        return [pattern]
    head, tail = pattern[: star.start() - 1], pattern[star.end() :]
    node = get_key(table, head)
    if not isinstance(node, dict | list):
        raise InputError(f"{pattern}: there is a single value before '*', not a table or list")
    names = node if isinstance(node, dict) else _entries(node)
    return [key for name in names for key in matching_keys(table, f"{head}.{name}{tail}")]


def _names(node: list[Any]) -> list[Any]:
    return [entry.get("name") if isinstance(entry, dict) else None for entry in node]


def _entries(node: list[Any]) -> Sequence[int | str]:
    """What a key calls each entry. A load case may be named by a number, which then hides that place."""
    names = _names(node)
    if any(isinstance(name, str) and name.isdecimal() for name in names):
        return [f'"{name}"' if name else place for place, name in enumerate(names)]
    return range(len(node))


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if hasattr(value, "model_dump"):
        return value.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    return value.tolist() if hasattr(value, "tolist") else value


def _index(node: Any, part: str, key: str) -> int:
    if not isinstance(node, list):
        raise InputError(f"{key}: there is a single value before '{part}', not a table or list")
    names = _names(node)
    if part in names:
        return names.index(part)
    if not part.isdecimal() and any(names):
        known = [name for name in names if isinstance(name, str)]
        raise InputError(f"{key}: no entry is named '{part}'; {suggestion(part, known)}")
    if not part.isdecimal() or int(part) >= len(node):
        raise InputError(f"{key}: '{part}' is not one of the {len(node)} entries, counted from 0")
    return int(part)
