"""gmsh, loaded only when it is needed, and safe to use from any thread."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from bt_design.errors import InputError

_LOCK = threading.Lock()  # gmsh has one global state


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """The gmsh module, started and silent. Its errors become InputError."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise InputError(
            f"this needs gmsh, which did not load ({error}). Run: pip install gmsh; and on Debian "
            "or Ubuntu: apt-get install libglu1-mesa libxcursor1 libxft2 libxinerama1 libgomp1"
        ) from None
    with _LOCK:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            yield gmsh
        except Exception as error:
            if type(error) is not Exception:  # gmsh raises the bare class
                raise
            raise InputError(f"gmsh: {error}") from None
        finally:
            gmsh.finalize()
