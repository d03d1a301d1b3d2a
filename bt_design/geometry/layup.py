"""What each layer of a layup is made of, and where it lies."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bt_design.arrays import Floats, midpoints, shape_functions
from bt_design.composites.material import Material
from bt_design.composites.stacks import Stacks
from bt_design.warning import CodedWarning

SUCTION, PRESSURE, WEB = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Along:
    """Values that are linear between some radii, and held past the ends."""

    radius: Floats
    values: Floats  # (radii, ...)

    @classmethod
    def even(cls, value: ArrayLike, span: Sequence[float] = (0.0, 1.0)) -> "Along":
        """One value everywhere."""
        return cls(np.array(span, float), np.array([value, value], float))

    @cached_property
    def varies(self) -> bool:
        """Whether its values differ."""
        return bool((self.values != self.values[0]).any())

    def at(self, z: Floats) -> Floats:
        """The values at some radii, (radii, ...)."""
        if not self.varies:
            return np.broadcast_to(self.values[0], (*z.shape, *self.values.shape[1:]))
        if self.values.ndim == 1:
            return np.interp(z, self.radius, self.values)
        return np.tensordot(shape_functions(self.radius, z), self.values, 1)

    def mean(self, low: Floats, high: Floats) -> Floats:
        """A scalar's mean between radii, or its value where they are the same."""
        middle = self.at((low + high) / 2)
        if len(self.radius) == 2:
            return middle
        ends = np.clip([low, high], self.radius[0], self.radius[-1])
        k = np.minimum(np.searchsorted(self.radius, ends, side="right"), len(self.radius) - 1) - 1
        sums = np.append(0.0, np.cumsum(np.diff(self.radius) * midpoints(self.values)))
        start, stop = sums[k] + (ends - self.radius[k]) * (self.values[k] + self.at(ends)) / 2
        return np.where(k[0] < k[1], (stop - start) / np.maximum(ends[1] - ends[0], 1e-300), middle)


WHOLE_CHORD = Along.even([[0.0, 1.0], [0.0, 1.0]])


class Lamina(NamedTuple):
    """The fibres of one direction in a layer, with their share of its thickness."""

    name: str
    material: Material
    material_name: str
    angle: float  # from the layer's own direction
    share: float


@dataclass(frozen=True, eq=False)
class Layer:
    """One material or fabric, laid over one outline."""

    name: str  # its key in the case, and its place in any laminate or count
    stock: str  # the name of the material or the fabric
    laminae: tuple[Lamina, ...]
    angle: Along
    thickness: Along  # its radii run over the layer's span
    edges: Along = WHOLE_CHORD  # chord fractions, (radii, side, [fore, aft])
    count: int | None = None  # of the whole plies that it stands for
    knots: tuple[float, ...] = ()  # the radii at which the case tables it

    @property
    def span(self) -> tuple[float, float]:
        """The radii between which it lies."""
        return float(self.thickness.radius[0]), float(self.thickness.radius[-1])

    @property
    def density(self) -> float:
        """A material without one counts as weightless."""
        return self.laminae[0].material.density or 0.0

    def in_rows(self, low: Floats, high: Floats) -> Floats:
        """Its mean thickness in rows of elements; none in a row whose middle is outside its span."""
        middle, mean = (low + high) / 2, self.thickness.mean(low, high)
        inside = (self.span[0] <= middle) & (middle <= self.span[1])
        return np.where(inside & (mean > 1e-9 * self.thickness.values.max()), mean, 0.0)


@dataclass(frozen=True, eq=False)
class Web:
    """A wall from side to side. Its layers run from its leading face aft."""

    name: str
    feet: Along  # the chord fractions at which it meets the outer surface, (radii, side)
    span: tuple[float, float]
    layers: tuple[Layer, ...]
    knots: tuple[float, ...] = ()


@dataclass(frozen=True)
class Adhesive:
    """What the bond lines are filled with, and the area of the cross-section of each kind."""

    density: float
    web: float
    leading_edge: float
    trailing_edge: float


@dataclass(frozen=True, eq=False)
class Layup:
    """All that a blade is built of."""

    skin: tuple[Layer, ...]
    webs: tuple[Web, ...] = ()
    core: Material | None = None
    inside: bool = True  # the skin lies inside the section shape, not centred on it
    adhesive: Adhesive | None = None
    warnings: tuple[CodedWarning, ...] = ()

    @property
    def layers(self) -> tuple[Layer, ...]:
        """The skin's layers, then each web's."""
        return self.skin + tuple(layer for web in self.webs for layer in web.layers)


def plies_in(layers: Sequence[Layer]) -> int:
    """The number of laminae, each of which is a ply of the stacks."""
    return sum(len(layer.laminae) for layer in layers)


def by_lamina(layers: Sequence[Layer], values: Floats) -> Floats:
    """Values of layers along a last axis, repeated for each of their laminae."""
    return np.repeat(values, [len(layer.laminae) for layer in layers], axis=-1)


def stacks_of(
    layers: Sequence[Layer], thickness: Floats, z: Floats, first_face: Floats, hand: Floats
) -> Stacks:
    """The stacks of elements at radii z, whose layers have thicknesses (elements, layers)."""
    laminae = [lamina for layer in layers for lamina in layer.laminae]
    plies = by_lamina(layers, thickness) * [lamina.share for lamina in laminae]
    materials = tuple(lamina.material for lamina in laminae)
    return with_angles(
        Stacks(materials, np.zeros(len(laminae)), plies, first_face, hand), layers, z
    )


def with_angles(stacks: Stacks, layers: Sequence[Layer], z: Floats) -> Stacks:
    """The same stacks with the layers' fibre angles."""
    first = np.array([layer.angle.values[0] for layer in layers])
    own = [lamina.angle for layer in layers for lamina in layer.laminae]
    steer = None
    if any(layer.angle.varies for layer in layers):
        rows = z.round(9)  # so that the elements of a row share their angles
        steer = by_lamina(layers, np.column_stack([c.angle.at(rows) for c in layers]) - first)
    return replace(stacks, angle=by_lamina(layers, first) + own, steer=steer)
