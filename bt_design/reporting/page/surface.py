"""The blade that the page shows in three dimensions, and the values that colour it."""

from dataclasses import dataclass

import numpy as np

from bt_design.analysis.build.inputs import loft_of
from bt_design.analysis.build.structure import Structure
from bt_design.analysis.steady.results import SteadyPoint
from bt_design.analysis.structural.results import HELD, Place
from bt_design.arrays import Floats, Ints, midpoints
from bt_design.case.case import Case
from bt_design.geometry.mesh import area_vectors, grid_quads
from bt_design.reporting.units import factor_text, figure

_RINGS = 9  # of the unloaded outline


@dataclass(frozen=True, eq=False)
class Map:
    """A value for each shell. One without a unit is a factor, and is infinite where it does not apply."""

    label: str
    values: Floats
    unit: str = ""

    @property
    def palette(self) -> str:
        """The name of its colours in matplotlib."""
        return "viridis" if self.unit else "RdYlBu"

    @property
    def limits(self) -> tuple[float, float]:
        """The ends of its scale. A factor's is logarithmic, and spans one decade from its lowest."""
        low, high = float(self.values.min()), float(self.values.max())
        if self.unit:
            return (low, high) if high - low > 1e-6 * abs(high) else (low - 0.5, high + 0.5)
        low = min(max(low, 1e-3), 1e3)
        return low, 10 * low

    @property
    def title(self) -> str:
        """Its name and its range."""
        low, high = float(self.values.min()), float(self.values.max())
        if not self.unit:
            return f"{self.label}, down to {factor_text(low)}"
        ends = dict.fromkeys(figure(round(end, 6), 3) for end in (low, high))
        return f"{self.label}, {' to '.join(ends)} {self.unit}"


@dataclass(frozen=True, eq=False)
class Mark:
    """A label on the mean of some nodes."""

    nodes: Ints
    text: str


@dataclass(frozen=True, eq=False)
class Surface:
    """Shells whose corners turn about their outward normals. The first two walls are the skins."""

    nodes: Floats
    shells: Ints
    movement: Floats | None  # None where there is no loaded shape to show
    wall: Ints
    wall_names: tuple[str, ...]
    chord_fraction: Floats
    outline: list[Ints]  # lines of nodes
    maps: dict[str, Map]
    mark: Mark | None = None
    from_upstream: bool = False  # whether the mark is seen from there


def flexible_surface(
    structure: Structure, point: SteadyPoint, place: Place | None, text: str
) -> Surface:
    """The mesh under a point's loads, with a text at a place. Unless it converged, it is unloaded."""
    mesh = structure.mesh
    assert mesh.skin and mesh.region is not None and mesh.chord_fraction is not None
    nodes, movement, maps = mesh.nodes, None, {}
    if point.converged:
        fields = point.fields
        nodes = nodes if fields.warp is None else nodes + fields.warp
        movement, maps = fields.displacement, _factor_maps(fields.factors)
        maps["twist"] = Map("Induced twist", fields.twist_deg, "deg")
    maps["thickness"] = Map("Wall thickness", 1e3 * mesh.stacks.depth, "mm")
    inward = np.einsum("ei,ei->e", area_vectors(mesh.corners), mesh.inward) > 0
    return Surface(
        nodes,
        np.where(inward[:, None], mesh.quads[:, ::-1], mesh.quads),
        movement,
        mesh.region,
        mesh.region_names,
        mesh.chord_fraction,
        _outline(mesh.nodes, mesh.skin.nodes),
        maps,
        Mark(_nodes_at(structure, place), text) if place else None,
        bool(place and place.region == mesh.region_names[1]),
    )


def rigid_surface(case: Case) -> Surface:
    """The loft, which needs a shape for each airfoil."""
    loft = loft_of(case)
    z = np.union1d(loft.radius.round(9), np.linspace(loft.radius[0], loft.radius[-1], 40).round(9))
    x = (1 - np.cos(np.linspace(0, np.pi, 31))) / 2
    sections = loft.sections(z, x)
    nodes = loft.place(z, sections).reshape(-1, 3)
    grid = np.arange(len(nodes)).reshape(sections.shape[:3])
    quads = np.stack([grid_quads(grid[:, 0]), grid_quads(grid[:, 1])[..., ::-1]], axis=1)
    row, side, column = np.indices(quads.shape[:3]).reshape(3, -1)
    depth = midpoints(midpoints(sections[:, 0, :, 1] - sections[:, 1, :, 1]).T).T
    angle = np.degrees(midpoints(loft.axis.between(loft.axis.angle)(z)))
    maps = {
        "twist": Map("Twist and pitch", angle[row], "deg"),
        "thickness": Map("Section thickness", 1e3 * depth[row, column], "mm"),
    }
    names = "suction side", "pressure side"
    return Surface(nodes, quads.reshape(-1, 4), None, side, names, midpoints(x)[column], [], maps)


def _factor_maps(factors: dict[str, Floats]) -> dict[str, Map]:
    found = {key: own for key, own in factors.items() if np.isfinite(own).any()}
    held = [own for key, own in found.items() if key in HELD]
    maps = {"lowest": Map("Lowest factor", np.min(held, axis=0))} if held else {}
    for key, own in found.items():
        name = HELD.get(key, key.replace("_", "-").replace("wu", "Wu"))
        maps[key] = Map(f"{name[0].upper()}{name[1:]} factor", own)
    return maps


def _outline(nodes: Floats, skin: Ints) -> list[Ints]:
    """The two edges, and some evenly spaced sections."""
    z = nodes[skin[:, 0, 0], 2]
    rows = np.unique(np.abs(z - np.linspace(z[0], z[-1], _RINGS)[:, None]).argmin(axis=1))
    rings = [np.concatenate([skin[k, 0], skin[k, 1, ::-1], skin[k, 0, :1]]) for k in rows]
    return [skin[:, 0, 0], skin[:, 0, -1], *rings]


def _nodes_at(structure: Structure, place: Place) -> Ints:
    """Those of the nearest shell. The root bolts have none, and take the whole root."""
    mesh = structure.mesh
    assert mesh.skin and mesh.region is not None and mesh.chord_fraction is not None
    if place.chord_fraction is None:
        return mesh.skin.nodes[0].ravel()
    distance = np.abs(mesh.centres[:, 2] - place.position) / structure.length
    distance += np.abs(mesh.chord_fraction - place.chord_fraction)
    distance += 1e-3 * (np.array(mesh.region_names)[mesh.region] != place.region)
    return mesh.quads[distance.argmin()]
