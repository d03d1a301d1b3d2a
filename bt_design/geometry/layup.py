"""Where each ply lies."""

from dataclasses import dataclass

import numpy as np

from bt_design.arrays import Floats, Ints
from bt_design.composites.material import Material

SUCTION, PRESSURE, WEB = 0, 1, 2


@dataclass(frozen=True)
class Course:
    """One ply with the area it covers. Its thickness is linear between the ends of its span."""

    name: str  # its key in the case
    material: Material
    angle: float
    thickness: tuple[float, float]
    span: tuple[float, float]
    chord: tuple[float, float] = (0.0, 1.0)
    side: int | None = None  # SUCTION, PRESSURE or both


@dataclass(frozen=True)
class Web:
    """A wall from side to side at one chord fraction. Plies run from its leading face aft."""

    name: str
    position: float
    span: tuple[float, float]
    courses: tuple[Course, ...]


@dataclass(frozen=True)
class Layup:
    """All that a blade is built of."""

    skin: tuple[Course, ...]
    webs: tuple[Web, ...] = ()
    core: Material | None = None
    inside: bool = True  # the skin lies inside the section shape, not centred on it

    @property
    def courses(self) -> tuple[Course, ...]:
        """The skin's plies, then each web's."""
        return self.skin + tuple(course for web in self.webs for course in web.courses)


def thickness_at(courses: tuple[Course, ...], z: Floats, x: Floats, side: Ints) -> Floats:
    """Each ply's thickness at places that broadcast together, with plies along a last axis."""
    layers = []
    for course in courses:
        covered = (course.chord[0] <= x) & (x <= course.chord[1])
        covered = covered & ((side == course.side) | (course.side is None))
        layers.append(covered * np.interp(z, course.span, course.thickness, left=0, right=0))
    return np.stack(layers, axis=-1)


def trim(thickness: Floats, room: Floats) -> Floats:
    """Cut the innermost plies away until each stack fits in its room."""
    outside = np.cumsum(thickness, axis=-1) - thickness
    kept = np.clip(room[..., None] - outside, 0, thickness)
    return np.where(kept > 1e-9 * thickness, kept, 0.0)
