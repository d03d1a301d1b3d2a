"""Results that the next design of a study would only work out again."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

_LONGEST_TEXT = 1_000_000
FORGETTERS: list[Callable[[], None]] = []


def remembered(count: int) -> Callable[[Function], Function]:
    """Keep a pure function's last results, which nobody may change. Very long texts are not kept."""

    def decorate(function: Function) -> Function:
        cached = lru_cache(count)(function)
        FORGETTERS.append(cached.cache_clear)

        @wraps(function)
        def call(*given: Any) -> Any:
            large = any(isinstance(value, str) and len(value) > _LONGEST_TEXT for value in given)
            return (function if large else cached)(*given)

        return cast(Function, call)

    return decorate


def remembered_last(function: Function) -> Function:
    """Keep the last result of a pure function of arrays, or of records that hold them.

    The next layup on the same geometry gives equal ones. Nobody may change those, or the result.
    """
    last: list[tuple[Any, Any]] = []
    FORGETTERS.append(last.clear)

    @wraps(function)
    def call(*given: Any) -> Any:
        for known, result in list(last):
            if _alike(known, given):
                return result
        known = result = None
        last.clear()
        last[:] = [(given, result := function(*given))]
        return result

    return cast(Function, call)


def _alike(first: Any, second: Any) -> bool:
    if first is second or type(first) is not type(second):
        return first is second
    if isinstance(first, np.ndarray):
        return first.dtype == second.dtype and np.array_equal(first, second)
    if isinstance(first, list | tuple):
        return len(first) == len(second) and all(map(_alike, first, second))
    if is_dataclass(first) and not isinstance(first, type):
        return all(_alike(getattr(first, f.name), getattr(second, f.name)) for f in fields(first))
    if hasattr(first, "indptr"):
        return _alike(*((own.shape, own.indptr, own.indices, own.data) for own in (first, second)))
    return bool(first == second)


def forget() -> None:
    """Make the next build start from nothing, as a benchmark needs."""
    for clear in FORGETTERS:
        clear()
