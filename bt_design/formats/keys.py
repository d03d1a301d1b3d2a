"""Dotted keys into a case's tables."""

import re
from typing import Any

from bt_design.errors import InputError

_PART = re.compile(r'"([^"]*)"|([^.]+)')
_EXCLUSIVE = {
    "operation.tsr": ("rpm",),
    "operation.rpm": ("tsr",),
    "blade.table": ("radius", "chord", "twist_deg"),
}


def split_key(key: str) -> list[str]:
    """The parts of a key. A part that holds a dot is quoted."""
    parts = [quoted or bare.strip() for quoted, bare in _PART.findall(key)]
    if not parts:
        raise InputError(f"'{key}' is not a key")
    return parts


def set_key(table: dict[str, Any], key: str, value: Any) -> None:
    """Set a value, or remove it with None. A key pushes out those that it stands in for."""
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
        for other in _EXCLUSIVE.get(key, ()):
            node.pop(other, None)
    elif value is None:
        del node[_index(node, last, key)]
    else:
        node[_index(node, last, key)] = value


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
    if not part.isdecimal() or int(part) >= len(node):
        raise InputError(f"{key}: '{part}' is not one of the {len(node)} entries, counted from 0")
    return int(part)
