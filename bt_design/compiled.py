"""Compilation with numba, cached wherever a cache can be written."""

import logging
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.types.misc import unliteral
from threadpoolctl import ThreadpoolController

Function = TypeVar("Function", bound=Callable[..., Any])
_First = TypeVar("_First")
_Second = TypeVar("_Second")

# Sums may be reordered, so that loops vectorise, but infinities and NaN keep their meaning.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "arcp"},
    "no_cfunc_wrapper": True,
}


class _Cache(FunctionCache):
    """numba's own, but it leaves the compiler asleep.

    numba imports and registers all of its compiler before it looks in a cache, which takes as long as
    a small run. Code that is already compiled needs only the runtime that counts references.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except (AttributeError, OSError):
            return super().load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        """Clear out an older version's code first.

        numba writes a new index before the code that it names, and uses the old names again. A process
        that was killed between the two would leave the old code in use for good.
        """
        with suppress(AttributeError, OSError):
            if not self._cache_file._load_index():
                for old in Path(self.cache_path).glob(f"{self._impl.filename_base}.*.nbc"):
                    old.unlink()
        super().save_overload(sig, data)


def kernel(function: Function, **options: Any) -> Function:
    """Compile `function` on first use. With nowhere to write a cache, it runs uncached."""
    compiled = _compiled(function, **options)
    with suppress(RuntimeError):
        compiled._cache = _Cache(function)
    return cast(Function, compiled)


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    """numba would compile a kernel again for each constant that another kernel passes to it."""
    compiled = numba.njit(**_OPTIONS, **options)(function)
    if template := getattr(compiled, "get_call_template", None):
        compiled.get_call_template = lambda given, named: template([*map(unliteral, given)], named)
    return compiled


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no arrays, and so need not count references to those it is given."""
    return kernel(function, _nrt=False)


def inner_kernel(function: Function) -> Function:
    """A lean kernel for other kernels alone, which compiles sooner. Python must never call it."""
    return cast(Function, _compiled(function, _nrt=False, no_cpython_wrapper=True))


def inlined_kernel(function: Function) -> Function:
    """A lean kernel that is copied into its callers, so that their constants simplify it."""
    return kernel(function, _nrt=False, forceinline=True)


class _SerialBlas:
    """Threads enter and leave in any order, so the first sets the limit and the last lifts it."""

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limit = _thread_pools().limit(limits=1, user_api="blas")
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.restore_original_limits()


_SERIAL_BLAS = _SerialBlas()


def serial_blas() -> AbstractContextManager[Any]:
    """Hold BLAS to one thread: on blocks of a few hundred rows its threads only get in the way."""
    return _SERIAL_BLAS


def _has_second_thread() -> bool:
    return os.environ.get("BT_DESIGN_NUM_THREADS") != "1"


def side_by_side(work: Callable[[Any], Any], parts: Sequence[Any], worthwhile: bool) -> list[Any]:
    """Work on each part, on two threads if that is worthwhile and this is not a worker process."""
    if not (worthwhile and _has_second_thread()):
        return [work(part) for part in parts]
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(work, parts))


def both(
    first: Callable[[], _First], second: Callable[[], _Second], worthwhile: bool
) -> tuple[_First, _Second]:
    """The results of two jobs, neither of which changes what the other reads.

    If both fail, the error is the first one's.
    """
    with serial_blas():  # so that neither can change the other's limit
        if not (worthwhile and _has_second_thread()):
            return first(), second()
        with ThreadPoolExecutor(1) as pool:
            later = pool.submit(second)
            return first(), later.result()


def in_halves(work: Callable[[slice], Any], count: int) -> None:
    """Work on the two halves of some elements."""
    side_by_side(work, [slice(count // 2), slice(count // 2, count)], count > 1500)


@cache
def _thread_pools() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (loads scipy's own BLAS, so that it is found)

    return ThreadpoolController()


WHEN_COMPILING: list[Callable[[], None]] = []  # called at the first compilation that will be cached


class _CompileNotice(event.Listener):
    """Says once that the wait is compilation."""

    said = False

    def on_start(self, started: Any) -> None:
        dispatcher = started.data["dispatcher"]
        if not self.said and dispatcher.__module__.startswith("bt_design"):
            self.said = True
            logging.getLogger("bt_design").warning(
                "Compiling numerical kernels (up to a minute; later runs use the cache)."
            )
            for action in WHEN_COMPILING if isinstance(dispatcher._cache, _Cache) else ():
                action()

    def on_end(self, ended: Any) -> None:
        """Nothing to add."""


event.register("numba:compile", _CompileNotice())
