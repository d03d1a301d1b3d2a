"""How much memory a job needs, and whether it is there. A job that would not fit is refused first."""

import math
from contextlib import suppress
from pathlib import Path

from bt_design.errors import InputError
from bt_design.recycling import release

_SMALL = 150e6  # bytes that are not worth the asking
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
# Bytes, as measured on plates and on hollow and filled blades of 5,000 to 55,000 shells
_A_SHELL, _A_SOLID, _A_SHELL_PLY = 8_500, 4_500, 45
_FACTORS = 190  # for each unknown, times log₂ of their number
_A_UNIT_LOAD = 18  # for each unknown: the response, a copy with any warp, and the sparse load


def available() -> float:
    """The bytes that this process may still take, under its machine's, its container's and its own limits."""
    import psutil

    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available]
    for name in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            room.append(int(Path(name).read_text()) - used.rss)
    with suppress(ImportError):
        import resource

        for kind, taken in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.rss)):
            if (most := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                room.append(most - taken)
    return float(max(min(room), 0))


def need_memory(size: float, what: str, remedy: str) -> None:
    """Refuse something that would take `size` more bytes than there are."""
    if size <= _SMALL or size <= available():
        return
    release()
    if size > (room := available()):
        raise InputError(
            f"{what} would need about {size / 1e9:.2g} GB of memory, and {room / 1e9:.2g} GB is free; "
            + remedy
        )


def of_structure(shells: int, solids: int, plies: int, unknowns: int, loads: int) -> float:
    """The bytes of a mesh, its factors and its unit loads."""
    elements = shells * (_A_SHELL + plies * _A_SHELL_PLY) + solids * _A_SOLID
    return elements + unknowns * _FACTORS * math.log2(max(unknowns, 2)) + of_loads(unknowns, loads)


def of_loads(unknowns: int, loads: int) -> float:
    """Those of the unit loads alone."""
    return _A_UNIT_LOAD * unknowns * loads
