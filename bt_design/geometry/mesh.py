"""The meshed structure: shells, core and the sections that take loads and give twist."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from bt_design.arrays import Flags, Floats, Ints, unit
from bt_design.composites.material import Material
from bt_design.composites.stacks import Stacks
from bt_design.geometry.layup import Lamina, Layer
from bt_design.warning import CodedWarning


@dataclass(frozen=True, eq=False)
class Core:
    """Eight-node solids between the two skins: foam, the bond where the skins meet, or both."""

    hexes: Ints  # nodes 0-3 on the suction side of 4-7; an edge may have collapsed
    material: Material | None
    fill: Floats  # the share of the distance between the nodes that is foam
    through: Floats  # (hexes, 2) normal and shear modulus from skin to skin, beyond the foam's own
    volume_share: Floats  # foam volume over element volume
    cell: Floats  # see Mesh.cell


@dataclass(frozen=True, eq=False)
class BondLine:
    """A strip of adhesive, which has mass but no stiffness."""

    name: str
    density: float
    volume: Floats  # lumped at the nodes


@dataclass(frozen=True, eq=False)
class CrossSections:
    """Cuts square to the span, each a set of points on the shell."""

    origin: Floats  # (sections, 3) where the reference axis passes through each
    points: csr_array  # (points, nodes) interpolation
    owner: Ints  # the section of each point, increasing
    weight: Floats  # the area of wall that each point stands for
    leading: Ints  # the point at each section's leading edge
    trailing: Ints
    girth: csr_array | None = None  # (points, nodes) gives each point's step round a closed wall

    @property
    def z(self) -> Floats:
        """Positions along the span."""
        return self.origin[:, 2]


@dataclass(frozen=True, eq=False)
class Skin:
    """The nodes under the wetted surface, as a grid."""

    nodes: Ints  # (sections, side, chordwise), suction side first; a plate's are the same
    x: Floats  # their chord fractions
    outside: Floats  # (nodes, 3) the point of the section shapes that each node lies under
    open_columns: Ints | None = (
        None  # in each row of a blade, how many lie ahead of the tail's bond
    )


@dataclass(frozen=True, eq=False)
class Mesh:
    """Four-node shells with their laminates. The order of an element's nodes is free."""

    nodes: Floats
    quads: Ints
    inward: Floats  # roughly the way from each element's first ply to its last
    stacks: Stacks
    fixed: Flags  # (nodes, 6) supports on translations and rotations
    layers: tuple[Layer, ...] = ()  # whose laminae are the plies of the stacks
    axis: Floats | None = None  # per element, the direction of a 0° ply; z unless given
    core: Core | None = None
    sections: CrossSections | None = None
    cell: Floats | None = None  # grid position of each element, to guide the solver's ordering
    region: Ints | None = None  # index into region_names
    region_names: tuple[str, ...] = ()
    chord_fraction: Floats | None = None
    skin: Skin | None = None
    volume_share: Floats | float = 1.0  # under 1 for a web, whose ends lie within the skins
    trimmed: Flags | bool = False  # the shells whose inner plies are cut away, where skins meet
    cover: Floats | None = None  # (shells, plies) under 1 where a ply's edge crosses a shell
    root_compliance: Floats | None = None  # radians per moment about x, y and z, if the clamp turns
    bond_lines: tuple[BondLine, ...] = ()
    warnings: tuple[CodedWarning, ...] = ()

    @cached_property
    def bare(self) -> "Mesh":
        """Its geometry alone, with no laminates, so that what is found from this serves any layup."""
        names = ("sections", "cell", "region", "skin")
        given: Any = self.nodes, self.quads, self.inward, None, self.fixed
        return Mesh(*given, **{name: getattr(self, name) for name in names})

    @cached_property
    def laminae(self) -> tuple[Lamina, ...]:
        """What each ply of the stacks is."""
        return tuple(lamina for layer in self.layers for lamina in layer.laminae)

    @cached_property
    def corners(self) -> Floats:
        """Those of each element, (elements, 4, 3)."""
        return self.nodes.take(self.quads, axis=0)

    @cached_property
    def centres(self) -> Floats:
        """Element centres."""
        return np.einsum("eni->ei", self.corners) / 4

    @cached_property
    def areas(self) -> Floats:
        """Element areas."""
        return np.linalg.norm(area_vectors(self.corners), axis=1)

    @cached_property
    def marks(self) -> tuple[float, ...]:
        """A few sums that tell it from a mesh of another shape or thickness."""
        return len(self.nodes), *np.square(self.nodes).sum(axis=0).tolist(), self.stacks.depth.sum()

    @cached_property
    def is_flat(self) -> bool:
        """Whether it is a plate, however it was given."""
        spread = np.linalg.eigvalsh(np.cov(self.nodes[:, :2].T))
        return bool(spread[0] < 1e-8 * spread[1])

    @cached_property
    def frames(self) -> Floats:
        """Each element's axes as rows: the 0° direction, across it, and the inward normal."""
        return element_frames(self.corners, self.inward, self.axis)


def area_vectors(corners: Floats) -> Floats:
    """Normals as long as each quadrilateral's area, for corners (..., 4, 3)."""
    first, second = corners[..., 2, :] - corners[..., 0, :], corners[..., 3, :] - corners[..., 1, :]
    return np.cross(first, second) / 2


def element_frames(corners: Floats, inward: Floats, axis: Floats | None = None) -> Floats:
    """See Mesh.frames. A wall square to the axis, such as a rib, takes y for its 0° direction."""
    normal = unit(area_vectors(corners))
    normal *= np.where(np.einsum("ei,ei->e", normal, inward) < 0, -1.0, 1.0)[:, None]
    across = np.cross(normal, np.array([0.0, 0.0, 1.0]) if axis is None else unit(axis))
    square = np.einsum("ei,ei->e", across, across) < 1e-8
    across[square] = np.cross(normal[square], [0.0, 1.0, 0.0])
    across = unit(across)
    return np.stack([np.cross(across, normal), across, normal], axis=1)


def handedness(frames: Floats, toward: Floats) -> Floats:
    """Stacks.hand for plies whose positive angle turns toward the given directions."""
    return np.where(np.einsum("ei,ei->e", frames[:, 1], toward) < 0, -1.0, 1.0)


def ring_sections(
    nodes: Floats, origin: Floats, rings: Ints, weight: Floats, ends: tuple[int, int]
) -> CrossSections:
    """CrossSections through rows of nodes, (sections, points), whose edges are the points `ends`."""
    count, size = rings.shape
    points = csr_array(
        (np.ones(rings.size), rings.ravel(), np.arange(rings.size + 1)), (rings.size, len(nodes))
    )
    first = np.arange(count) * size
    owner = np.repeat(np.arange(count), size)
    leading, trailing = (first + end % size for end in ends)
    return CrossSections(origin, points, owner, weight.ravel(), leading, trailing)


def grid_quads(grid: Ints) -> Ints:
    """The cells of a grid of node numbers over its first two axes, with corners on a last axis."""
    return np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)


def cell_middles(x: Floats) -> Floats:
    """Values of a grid (sections, side, points) at the middles of its cells."""
    rows = (x[:-1] + x[1:]) / 2
    return (rows[..., :-1] + rows[..., 1:]) / 2


def to_lines(values: Floats, axis: int) -> Floats:
    """Values of intervals averaged onto the lines between them; end lines take the end values."""
    values = np.moveaxis(values, axis, 0)
    padded = np.concatenate([values[:1], values, values[-1:]])
    return np.moveaxis((padded[:-1] + padded[1:]) / 2, 0, axis)
