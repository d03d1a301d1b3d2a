"""Results that the next design of a study would only work out again."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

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


def forget() -> None:
    """Make the next build start from nothing, as a benchmark needs."""
    for clear in FORGETTERS:
        clear()
