"""A CalculiX or Abaqus deck of a meshed structure, with its layups and one load case.

CalculiX takes layered sections only on quadratic shells, so elements gain mid-side nodes.
No name in the deck comes from the user; their text appears only in comments.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np

from bt_design.arrays import Floats, Ints
from bt_design.composites.material import Material, elastic
from bt_design.composites.stacks import Stacks
from bt_design.formats.text import one_line
from bt_design.geometry.mesh import Core, Mesh, area_vectors
from bt_design.structure.elements.core import core_normals, lame

_QUAD_EDGES = [(0, 1), (1, 2), (2, 3), (3, 0)]
_HEX_EDGES = _QUAD_EDGES + [(a + 4, b + 4) for a, b in _QUAD_EDGES] + [(a, a + 4) for a in range(4)]


class _Nodes:
    """Corner nodes, and mid-side nodes made as they are asked for."""

    def __init__(self, mesh: Mesh) -> None:
        self.corners = mesh.nodes
        self.parents = {(n, n): n + 1 for n in range(len(mesh.nodes))}

    def element(self, corners: Ints, edges: list[tuple[int, int]]) -> list[int]:
        ends = [(n, n) for n in corners] + [(corners[a], corners[b]) for a, b in edges]
        return [self.parents.setdefault((min(e), max(e)), len(self.parents) + 1) for e in ends]


def calculix_deck(mesh: Mesh, loads: Floats, title: str, large_deflection: bool = False) -> str:
    """A static step that prints the movement of the node set TIP."""
    nodes = _Nodes(mesh)
    materials = list(dict.fromkeys(mesh.stacks.materials))
    body = [
        *_shells(mesh, nodes, materials),
        *(_solids(mesh, mesh.core, nodes) if mesh.core else ()),
    ]
    parents = np.array(list(nodes.parents))
    points = mesh.nodes[parents].mean(axis=1)
    tip = points[:, 2] > points[:, 2].max() - 1e-9 * np.ptp(points[:, 2])
    lines = [f"** {one_line(title)}", "** SI units. z is the span and x is downstream.", "*NODE"]
    lines += [_row(n, *point) for n, point in enumerate(points, 1)]
    for index, material in enumerate(materials):
        lines += [f"*MATERIAL, NAME=M{index}", *_ply_material(material)]
    lines += body
    for name, members in (("CLAMP", mesh.fixed[parents, 0].all(axis=1)), ("TIP", tip)):
        lines += [f"*NSET, NSET={name}", *(f"{n}," for n in np.flatnonzero(members) + 1)]
    on_shell = np.isin(parents, mesh.quads).all(axis=1) & mesh.fixed[parents, 0].all(axis=1)
    lines += ["*BOUNDARY", "CLAMP, 1, 3", *(f"{n}, 4, 6" for n in np.flatnonzero(on_shell) + 1)]
    lines += ["*STEP, NLGEOM", "*STATIC", "0.1, 1"] if large_deflection else ["*STEP", "*STATIC"]
    lines += ["*CLOAD"]
    lines += [_row(dof // 6 + 1, dof % 6 + 1, loads[dof]) for dof in np.flatnonzero(loads).tolist()]
    lines += ["*NODE PRINT, NSET=TIP", "U", "*END STEP", ""]
    return "\n".join(lines)


def _row(*values: float) -> str:
    return ", ".join(f"{value:.11g}" for value in values)


def _rows(values: Iterable[float], width: int, more: str = "") -> list[str]:
    items = list(values)
    rows = [_row(*items[k : k + width]) for k in range(0, len(items), width)]
    return [row + more for row in rows[:-1]] + rows[-1:]


def _ply_material(material: Material) -> list[str]:
    """Across the thickness a ply is taken to be like its second direction."""
    m = elastic(material)
    nu23 = material.nu if material.nu is not None else min(max(m.E2 / (2 * m.G23) - 1, 0.0), 0.45)
    constants = [m.E1, m.E2, m.E2, m.nu12, m.nu12, nu23, m.G12, m.G13, m.G23]
    density = ["*DENSITY", _row(material.density)] if material.density else []
    return ["*ELASTIC, TYPE=ENGINEERING CONSTANTS", *_rows(constants, 8), *density]


def _shells(mesh: Mesh, nodes: _Nodes, materials: list[Material]) -> Iterator[str]:
    """Each element has its own section, since fibre directions follow the surface."""
    stacks, layups = mesh.stacks, list(_layups(mesh.stacks, materials))
    most = max(map(len, layups))
    reverse = np.einsum("ei,ei->e", area_vectors(mesh.corners), mesh.frames[:, 2]) < 0
    quads = np.where(reverse[:, None], mesh.quads[:, ::-1], mesh.quads)
    offset = np.round(-0.5 - stacks.first_face / stacks.depth, 6) + 0.0
    for e, (quad, (span, across, normal)) in enumerate(zip(quads, mesh.frames), 1):
        distinct = quad[quad != np.roll(quad, 1)]
        edges = [(k, (k + 1) % len(distinct)) for k in range(len(distinct))]
        yield f"*ELEMENT, TYPE={'S8R' if len(distinct) == 4 else 'S6'}, ELSET=E{e}"
        yield _row(e, *nodes.element(distinct, edges))
        plies = layups[e - 1]
        if (listed := _times_listed(len(plies), most)) > 1:
            yield from (f"*ELSET, ELSET=E{e}", *_rows([e] * (listed - 1), 16))
        angles = list(dict.fromkeys(angle for _, angle, _ in plies))
        for k, angle in enumerate(angles):
            fibre = np.cos(angle) * span + stacks.hand[e - 1] * np.sin(angle) * across
            yield f"*ORIENTATION, NAME=O{e}_{k}"
            yield _row(*fibre.round(9), *np.cross(normal, fibre).round(9))
            yield "3, 0."  # the third axis is the shell's normal
        yield f"*SHELL SECTION, ELSET=E{e}, COMPOSITE, OFFSET={offset[e - 1]:g}"
        for material, angle, thickness in plies:
            yield f"{thickness:.9g}, , M{material}, O{e}_{angles.index(angle)}"


def _layups(stacks: Stacks, materials: list[Material]) -> Iterator[list[tuple[int, float, float]]]:
    """Each stack's (material, angle, thickness), with like plies that touch made one."""
    numbers = np.array([materials.index(material) for material in stacks.materials])
    for thickness, angles in zip(stacks.thickness, stacks.angles):
        laid = thickness > 0
        plies = zip(numbers[laid].tolist(), angles[laid].tolist(), thickness[laid].tolist())
        runs = groupby(plies, lambda ply: ply[:2])
        yield [(kind[0], kind[1], sum(ply[2] for ply in run)) for kind, run in runs]


def _times_listed(layers: int, most: int) -> int:
    """How often an element must stand in its set for CalculiX to reserve enough nodes for it.

    It reserves 20 a layer for each entry of the set, and 64 for the element. At each of the element's 8
    nodes it may then use 3 for every layer of the deck's deepest stack, 3 more, and 5 for a knot.
    """
    return math.ceil(24 * most / (20 * layers))


def _solids(mesh: Mesh, core: Core, nodes: _Nodes) -> Iterator[str]:
    """Solids carry the same effective moduli as in our model, between the skins' middles."""
    normals, corners = core_normals(mesh.nodes, core), mesh.nodes[core.hexes]
    rise = (corners[:, 4:] - corners[:, :4]).sum(axis=1)
    hexes = np.where(
        ((rise * normals).sum(axis=1) < 0)[:, None], np.roll(core.hexes, 4, axis=1), core.hexes
    )
    density = core.volume_share * ((core.material.density or 0.0) if core.material else 0.0)
    known: dict[tuple[str, ...], int] = {}
    for k, (solid, normal) in enumerate(zip(hexes, normals)):
        e = len(mesh.quads) + k + 1
        (lam, mu), (stretch, shear) = core.fill[k] * lame(core.material), core.through[k]
        mu = max(mu, 1e-4 * shear)  # a bare bond needs a little stiffness in its own plane
        axial = lam + 2 * mu
        moduli = [axial, lam, axial, lam, lam, axial + stretch, mu, mu + shear, mu + shear]
        card = ("*ELASTIC, TYPE=ORTHO", *_rows(moduli, 8), "*DENSITY", _row(max(density[k], 1e-6)))
        if card not in known:
            known[card] = len(known)
            yield from (f"*MATERIAL, NAME=C{known[card]}", *card)
        across = np.cross(normal, [0.0, 0.0, 1.0])
        yield f"*ELEMENT, TYPE=C3D20, ELSET=E{e}"
        yield from _rows([e, *nodes.element(solid, _HEX_EDGES)], 16, ",")
        yield f"*ORIENTATION, NAME=O{e}"
        yield _row(*across.round(9), *np.cross(normal, across).round(9))
        yield f"*SOLID SECTION, ELSET=E{e}, MATERIAL=C{known[card]}, ORIENTATION=O{e}"
