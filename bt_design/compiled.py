"""Compilation with numba, cached wherever a cache can be written."""

import logging
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from threadpoolctl import ThreadpoolController

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that loops vectorise, but infinities and NaN keep their meaning.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp"}}


def kernel(function: Function, **options: Any) -> Function:
    """Compile `function` on first use. With nowhere to write a cache, it runs uncached."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS, **options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no arrays, and so need not count references to those it is given."""
    return kernel(function, _nrt=False)


def serial_blas() -> AbstractContextManager[Any]:
    """Hold BLAS to one thread: on blocks of a few hundred rows its threads only get in the way."""
    return _thread_pools().limit(limits=1, user_api="blas")


def side_by_side(work: Callable[[Any], Any], parts: Sequence[Any], worthwhile: bool) -> list[Any]:
    """Work on each part, on two threads if that is worthwhile and this is not a worker process."""
    if not worthwhile or os.environ.get("BT_DESIGN_NUM_THREADS") == "1":
        return [work(part) for part in parts]
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(work, parts))


def in_halves(work: Callable[[slice], Any], count: int) -> None:
    """Work on the two halves of some elements."""
    side_by_side(work, [slice(count // 2), slice(count // 2, count)], count > 6000)


@cache
def _thread_pools() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (loads scipy's own BLAS, so that it is found)

    return ThreadpoolController()


class _CompileNotice(event.Listener):
    """Says once that the wait is compilation."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].__module__.startswith("bt_design"):
            self.said = True
            logging.getLogger("bt_design").warning(
                "Compiling numerical kernels (up to a minute; later runs use the cache)."
            )

    def on_end(self, ended: Any) -> None:
        """Nothing to add."""


event.register("numba:compile", _CompileNotice())
