"""The unit loads on a blade, and where each one sits in a vector of amplitudes.

Any steady or unsteady load on the blade is a sum of these, so its response is a matrix product.
No other file counts the columns.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy.sparse import csr_array, hstack

from bt_design.arrays import Floats, Ints, overlap_integrals
from bt_design.geometry.loft import Loft
from bt_design.geometry.mesh import Mesh
from bt_design.memo import remembered_last
from bt_design.structure.changes import MeshChange
from bt_design.structure.pressure import flow_pressures, pressure_loads
from bt_design.structure.section_map import SectionMap

LINE_LOADS = 3
_RADII_A_KNOT = 3  # pressure has no resultant, so it needs fewer radii than the line loads


class Conditions(Protocol):
    """What sets the amplitude of a body load, as `hydro.loads.RotorFlow` holds it."""

    @property
    def omega(self) -> float: ...
    @property
    def density(self) -> float: ...
    @property
    def hub_depth(self) -> float: ...
    @property
    def dip(self) -> float: ...


class _Conditions(NamedTuple):
    omega: float
    density: float
    hub_depth: float
    dip: float


@dataclass(frozen=True, eq=False)
class BodyLoad:
    """A load of fixed shape that the flow does not set."""

    nodal: Floats  # at an amplitude of 1
    amplitude: Callable[[Conditions], float]
    pressure: Floats | float = 0.0  # of the water on each shell, which crushes a sandwich's core
    nudged: Callable[[MeshChange], Floats] | None = None  # any quick way to the change in `nodal`
    # At large deflection a load keeps its direction, unless one of these is set.
    per_movement: Floats | None = None  # (nodes, 3, 3) what each node's force gains as it moves
    on_skin: Floats | None = None  # the pressure on each shell of a sealed blade that it stands for
    warp: Floats | None = None  # a displacement that it brings without any mechanical strain


def line_directions(sections: SectionMap) -> Floats:
    """The six resultants of a unit Fx, Fy and Mz on each section, (3, sections, 6).

    Where the axis leans downstream, the force is square to it and the moment is about it.
    """
    ways = np.zeros((LINE_LOADS, len(sections.z), 6))
    ways[0, :, 0] = ways[1, :, 1] = ways[2, :, 5] = 1.0
    ways[0, :, 2], ways[2, :, 3] = -sections.slope, sections.slope
    return ways


@remembered_last
def _flow_loads(
    mesh: Mesh, sections: SectionMap, radius: Floats, knots: Ints, loft: Loft | None
) -> tuple[Floats, csr_array, csr_array]:
    """Each section's share of each radius, each shell's pressure per shape, and the flow's nodal loads."""
    shares = overlap_integrals(sections.z, radius)
    lines = np.einsum("lsk,sr->sklr", line_directions(sections), shares)
    resultants = csr_array(lines.reshape(6 * len(shares), -1))
    shapes = flow_pressures(mesh, loft, radius[knots]) if loft else csr_array((len(mesh.quads), 0))
    pressed = csr_array(pressure_loads(mesh)) @ shapes
    spread = hstack([resultants, -(csr_array(sections.gather) @ pressed)], "csr")
    pressed = hstack([csr_array((pressed.shape[0], resultants.shape[1])), pressed], "csr")
    return shares, shapes, sections.spread @ spread + pressed


class LoadBasis:
    """First come the line loads: Fx, Fy and Mz per length at each radius, spread round the section.

    Given a loft, the shapes of the flow's pressure come next, at some of the radii. Each has its own
    resultant taken away again by spread forces, so the force and moment stay the line loads'.
    Last comes each body load.
    """

    def __init__(
        self,
        mesh: Mesh,
        sections: SectionMap,
        radius: Floats,
        body_loads: Sequence[BodyLoad],
        loft: Loft | None,
    ) -> None:
        self.radius, self.body_loads, count = radius, tuple(body_loads), len(radius)
        knots = np.linspace(0, count - 1, max(count // _RADII_A_KNOT + 1, 8)).round().astype(int)
        self.shares, shapes, of_flow = _flow_loads(mesh.bare, sections, radius, knots, loft)
        bodies = csr_array(np.array([load.nodal for load in body_loads]).T)
        self.nodal = hstack([of_flow, bodies], "csr")  # (dofs, size)

        self.size = self.nodal.shape[1]
        self.lines = slice(0, LINE_LOADS * count)
        self.flow = slice(0, self.lines.stop + shapes.shape[1])
        self.body = slice(self.flow.stop, self.size)
        self._shapes = shapes
        self._still = np.column_stack(
            [load.pressure + np.zeros(len(mesh.quads)) for load in body_loads]
        )
        used = np.ones((LINE_LOADS + shapes.shape[1] // len(knots), count), bool)
        used[LINE_LOADS:] = np.isin(np.arange(count), knots)
        self._used = used
        # The column of each of the flow's loads (components, radii), or −1 for one that is not used.
        self.columns = np.where(used, np.cumsum(used).reshape(used.shape) - 1, -1)

    def of_flow(self, flow_loads: Floats) -> Floats:
        """The flow's part of the amplitudes, for its loads (..., components, radii)."""
        return flow_loads[..., self._used]

    def amplitudes(self, of_flow: Floats, conditions: Conditions) -> Floats:
        """Amplitudes (..., size), from the flow's part of them."""
        amplitudes = np.empty((*of_flow.shape[:-1], self.size))
        amplitudes[..., self.flow], amplitudes[..., self.body] = (
            of_flow,
            self.body_amplitudes(conditions),
        )
        return amplitudes

    def body_amplitudes(self, conditions: Conditions) -> Floats:
        """Those of the body loads alone."""
        return np.array([load.amplitude(conditions) for load in self.body_loads])

    def warp(self, amplitudes: Floats) -> Floats:
        """The displacement that comes without any mechanical strain."""
        pairs = zip(self.body_loads, amplitudes[self.body])
        warps = (size * load.warp for load, size in pairs if load.warp is not None)
        return sum(warps, np.zeros(self.nodal.shape[0]))

    def per_dip(self, conditions: Conditions) -> Floats:
        """What the body loads' amplitudes gain from the hub's depth to the bottom of the sweep."""
        level, bottom = (
            _Conditions(conditions.omega, conditions.density, conditions.hub_depth, dip)
            for dip in (0.0, 1.0)
        )
        return self.body_amplitudes(bottom) - self.body_amplitudes(level)

    def dipped(self, amplitudes: Floats, dip: Floats | float, conditions: Conditions) -> Floats:
        """Amplitudes (..., size or more) once the blade has gained `dip` (...) of depth per radius."""
        deeper = amplitudes.copy()
        deeper[..., self.body] += np.multiply.outer(dip, self.per_dip(conditions))
        return deeper

    def by_flow_load(self, rows: Floats) -> Floats:
        """Rows over the amplitudes, as rows over the flow's loads (components × radii)."""
        result = np.zeros((len(rows), self._used.size))
        result[:, self._used.ravel()] = rows[:, self.flow]
        return result

    def on_lines(self, weights: Floats) -> Floats:
        """Rows over the amplitudes, for weights (..., 3, radii) on the line loads."""
        rows = np.zeros((*weights.shape[:-2], self.size))
        rows[..., self.lines] = weights.reshape(*weights.shape[:-2], -1)
        return rows

    def pressure(self, amplitudes: Floats) -> Floats:
        """The water's pressure on each shell, above that of the air."""
        return self.flow_pressure(amplitudes) + self._still @ amplitudes[self.body]

    def flow_pressure(self, amplitudes: Floats) -> Floats:
        """The part of that which the flow makes."""
        return self._shapes @ amplitudes[self.lines.stop : self.flow.stop]

    def by_pressure(self, weights: Floats) -> Floats:
        """The row over the amplitudes, for weights on that pressure."""
        return np.concatenate(
            [np.zeros(self.lines.stop), weights @ self._shapes, weights @ self._still]
        )

    def flow_work(
        self, mesh: Mesh, sections: SectionMap, amplitudes: Floats, displacement: Floats
    ) -> Floats:
        """The work of the flow's loads on any mesh of this shape, for pairs of columns."""
        states = amplitudes.shape[1]
        pressed = pressure_loads(mesh) @ self.flow_pressure(amplitudes)
        spread = -(sections.gather @ pressed).reshape(len(sections.z), 6, states)
        lines = self.shares @ amplitudes[self.lines].reshape(LINE_LOADS, len(self.radius), states)
        spread += np.einsum("lsk,lsm->skm", line_directions(sections), lines)
        return (sections.mean_motion(displacement) * spread).sum(axis=(0, 1)) + (
            pressed * displacement
        ).sum(axis=0)
