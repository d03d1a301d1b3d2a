"""Large arrays whose memory is used again.

The C library gives a large block back to the operating system, which must clear it before it is used
again. That would be a third of the time of each factorisation in a study or an optimisation.
"""

import weakref
from collections import deque
from contextlib import suppress

import numpy as np

from bt_design.arrays import Floats

_LEAST, _MOST = 2_000_000, 50_000_000  # entries: 16 MB in a block, and 400 MB in all that lie idle
_IDLE: deque[Floats] = deque(maxlen=3)


def recycled(count: int) -> Floats:
    """As `np.empty(count)`. Its memory is offered again once it and all its views are gone."""
    if not _LEAST <= count <= _MOST:
        return np.empty(count)
    block = _fitting(count)
    # A view of this array keeps it alive. A view of a mere slice would keep only the block.
    array = np.frombuffer(block.data, count=count)
    weakref.finalize(array, _keep, block).atexit = False
    return array


def release() -> None:
    """Give all the idle memory back."""
    _IDLE.clear()


def _fitting(count: int) -> Floats:
    """A block leaves the queue before it is looked at, so no two threads can get the same one."""
    with suppress(IndexError):
        for _ in range(len(_IDLE)):
            if count <= len(block := _IDLE.popleft()) <= 1.25 * count:
                return block
            _IDLE.append(block)
    return np.empty(count + count // 16)  # for a next design that is a little larger


def _keep(block: Floats) -> None:
    _IDLE.append(block)
    with suppress(IndexError):
        while sum(map(len, _IDLE.copy())) > _MOST:
            _IDLE.popleft()
