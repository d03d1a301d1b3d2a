"""Pressure on a blade's wetted shells, as nodal loads. A positive pressure pushes inward."""

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array

from bt_design.arrays import Flags, Floats, midpoints, shape_functions, skew
from bt_design.foils.inviscid import pressure_shapes
from bt_design.geometry.hull import slices
from bt_design.geometry.layup import PRESSURE, SUCTION, WEB
from bt_design.geometry.loft import Loft
from bt_design.geometry.mesh import Mesh, area_vectors
from bt_design.structure.elements.shape_functions import (
    SHELL_GRADIENTS,
    SHELL_VALUES,
    SHELL_WEIGHTS,
)
from bt_design.structure.linear import dofs_of
from bt_design.structure.section_map import SectionMap
from bt_design.structure.solvers.assembly import assemble


def wetted(mesh: Mesh) -> Flags:
    """The shells of the skin, without the webs."""
    assert mesh.region is not None
    return mesh.region < WEB


def _inward_areas(mesh: Mesh, moved: Floats | float) -> Floats:
    """The pressure acts on the section shapes, which a thick skin's nodes lie inside."""
    assert mesh.skin is not None
    areas = area_vectors((mesh.skin.outside + moved).take(mesh.quads, axis=0))
    inward = np.einsum("ei,ei->e", area_vectors(mesh.corners), mesh.inward) > 0
    return areas * (np.where(inward, 1.0, -1.0) * wetted(mesh))[:, None]


def pressure_loads(mesh: Mesh, moved: Floats | float = 0.0) -> csc_array:
    """Nodal loads per unit pressure on each shell, (dofs, shells), once the nodes have moved."""
    count = len(mesh.quads)
    forces = np.repeat(_inward_areas(mesh, moved)[:, None] / 4, 4, axis=1)
    rows, starts = dofs_of(mesh.quads, 3).ravel(), np.arange(0, forces.size + 1, 12)
    return csc_array((forces.ravel(), rows, starts), (mesh.fixed.size, count))


def sealed_load(mesh: Mesh, sections: SectionMap, pressure: Floats) -> Floats:
    """Nodal loads of a pressure on each shell, and on the cap that seals the tip."""
    centre, force = _on_cap(mesh, pressure)
    on_cap = sections.section_load(sections.z[-1], centre, np.array([0.0, 0.0, force]))
    return pressure_loads(mesh) @ pressure + on_cap


def _on_cap(mesh: Mesh, pressure: Floats) -> tuple[Floats, float]:
    """The centre of the tip's cap, and the force on it along z."""
    assert mesh.skin is not None
    (area,), (centre,) = slices(mesh.skin.outside[mesh.skin.nodes[-1:]])
    return centre, -area * pressure[np.where(wetted(mesh), mesh.centres[:, 2], -np.inf).argmax()]


def flow_pressures(mesh: Mesh, loft: Loft, radius: Floats) -> csr_array:
    """Each shell's pressure per unit of each shape at each radius, (shells, shapes × radii).

    The shapes are those of `hydro.surface_pressure`, and are linear between radii.
    """
    assert mesh.skin is not None and mesh.cell is not None and mesh.region is not None
    assert mesh.sections is not None
    own = np.flatnonzero(wetted(mesh))
    side, (row, column) = mesh.region[own], mesh.cell[own].astype(int).T
    x, attached = midpoints(mesh.skin.x), np.zeros((3, len(own)))
    edges = np.column_stack([x[row, side, column], x[row, side, column + 1]])
    for shape, share in loft.shape_shares(midpoints(mesh.sections.z)).items():
        near = share[row] != 0
        attached[:, near] += share[row[near]] * pressure_shapes(shape).means(
            edges[near], side[near]
        )
    shapes = np.vstack([attached, side == SUCTION, side == PRESSURE])
    along = coo_array(shape_functions(radius, mesh.centres[own, 2]))
    columns = along.col + len(radius) * np.arange(len(shapes))[:, None]
    entries = np.tile(own[along.row], len(shapes)), columns.ravel()
    values = (shapes[:, along.row] * along.data).ravel()
    found = csr_array((values, entries), (len(mesh.quads), len(shapes) * len(radius)))
    found.eliminate_zeros()
    return found


def pressure_softening(mesh: Mesh, pressure: Floats) -> csr_array:
    """The change in a pressure's nodal loads as the skin turns and stretches, made symmetric.

    Without it a ring buckles at 4 D / R³, and with it at the true 3 D / R³.
    """
    blocks = softening_of_shells(mesh, pressure).reshape(-1, 12, 12)
    return csr_array(assemble(blocks, dofs_of(mesh.quads, 3), mesh.fixed.size))


def softening_of_shells(mesh: Mesh, pressure: Floats, moved: Floats | float = 0.0) -> Floats:
    """The same for each shell, (shells, 4, 3, 4, 3), once the nodes have moved."""
    inward = np.sign(np.einsum("ei,ei->e", area_vectors(mesh.corners), mesh.inward))
    along, across = (SHELL_GRADIENTS[:4, way] for way in (0, 1))
    turning = np.einsum("qb,qc->qbc", across, along) - np.einsum("qb,qc->qbc", along, across)
    weights = np.einsum("q,qa,qbc->abc", SHELL_WEIGHTS[:4], SHELL_VALUES[:4], turning)
    corners = skew((mesh.nodes + moved)[mesh.quads])
    blocks = np.einsum("e,abc,ecij->eaibj", inward * pressure, weights, corners, optimize=True)
    _add_cap(blocks, mesh, pressure, mesh.nodes + moved)
    return (blocks + blocks.transpose(0, 3, 4, 1, 2)) / 2


def _add_cap(blocks: Floats, mesh: Mesh, pressure: Floats, nodes: Floats) -> None:
    """The force on the tip's cap turns with the last row of shells, so a sealed column cannot buckle."""
    assert mesh.skin is not None
    on_tip = np.isin(mesh.quads, mesh.skin.nodes[-1]) & wetted(mesh)[:, None]
    edges = [(k, (k + way) % 4) for k in range(4) for way in (1, -1)]
    last = [np.flatnonzero(on_tip[:, k] & ~on_tip[:, j]) for k, j in edges]
    areas = mesh.areas
    force = _on_cap(mesh, pressure)[1] * areas / sum(areas[shells].sum() for shells in last)
    for (k, j), shells in zip(edges, last):
        edge = nodes[mesh.quads[shells, k]] - nodes[mesh.quads[shells, j]]
        length = np.linalg.norm(edge, axis=1)[:, None, None]
        across = np.eye(3) - edge[:, :, None] * edge[:, None] / length**2
        gain = force[shells, None, None] * across / length
        blocks[shells, k, :, k] += gain
        blocks[shells, k, :, j] -= gain
