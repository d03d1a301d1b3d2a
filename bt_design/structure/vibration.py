"""Natural frequencies and mode shapes."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from bt_design.arrays import Floats
from bt_design.structure.eigen import largest_ratios
from bt_design.structure.linear import Structure, assemble


def mass_matrix(structure: Structure) -> csr_array:
    """Mass and the laminates' rotary inertia, lumped at the nodes."""
    mesh = structure.mesh
    normal = mesh.frames[:, 2]
    in_plane = np.eye(3) - normal[:, :, None] * normal[:, None]
    shares = structure.corner_areas * (mesh.stacks.inertia(2) * mesh.volume_share)[:, None]
    blocks = np.zeros((len(mesh.nodes), 6, 6))
    np.add.at(blocks[:, 3:, 3:], mesh.quads, shares[:, :, None, None] * in_plane[:, None])
    blocks[:, :3, :3] = structure.nodal_mass[:, None, None] * np.eye(3)
    matrix = assemble(blocks, np.arange(structure.size).reshape(-1, 6), structure.size)
    matrix.eliminate_zeros()
    return matrix


def natural_modes(
    structure: Structure, count: int, added: Callable[[Floats], Floats] | None = None
) -> tuple[Floats, Floats]:
    """Angular frequencies, and shapes of unit modal mass. `added` multiplies by any added mass."""
    mass = mass_matrix(structure)

    def multiply(state: Floats) -> Floats:
        return mass @ state + added(state) if added else mass @ state

    ratios, shapes = largest_ratios(structure, multiply, count)
    real = ratios > 1e-14 * ratios.max(initial=0.0)
    omega = 1 / np.sqrt(ratios[real])
    return omega, shapes[:, real] * omega
