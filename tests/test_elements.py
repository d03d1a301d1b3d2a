from dataclasses import replace

import numpy as np
import pytest
import skfem
from pytest import approx
from scipy.sparse import coo_array
from scipy.sparse.linalg import spsolve
from scipy.spatial.transform import Rotation
from skfem.helpers import dot, mul, sym_grad
from skfem.models.elasticity import linear_elasticity

from bt_design.analysis.body import Body
from bt_design.analysis.loading import applied_loads
from bt_design.geometry.mesh import Core
from bt_design.structure.basis import HEX_CORNERS, HEX_ORDER
from bt_design.structure.core import SHEAR_VARIATION, core_matrices, core_normals, lame
from bt_design.structure.linear import Structure
from bt_design.structure.shell_form import shell_stiffness_by_form
from validation.kaw import GRAPHITE
from validation.surfaces import clamp, isotropic, line_shares, shell, solve


@pytest.fixture(scope="module")
def body(case):
    second = {"material": "carbon", "angle_deg": -50, "thickness": 1e-4}
    return Body(
        case.replace({"blade.plies": [case.blade.plies[0], second], "blade.surface": "outer"})
    )


def test_shell_kernel_equals_the_scikit_fem_form(body):
    form, fast = shell_stiffness_by_form(body.mesh), body.structure.matrices[0]
    scale = np.sqrt(np.einsum("eii,ejj->eij", form, form))
    assert abs((fast - form) / scale).max() < 1e-10


def test_core_kernel_equals_scikit_fem_elasticity():
    nodes = HEX_CORNERS + np.random.default_rng(1).uniform(-0.2, 0.2, (8, 3))
    foam, one = isotropic(1e6, 0.3), np.ones(1)
    core = Core(np.arange(8)[None], foam, one, np.array([[3e6, 2e6]]), one, np.zeros((1, 2)))
    n = core_normals(nodes, core)[0][:, None, None]

    @skfem.BilinearForm
    def through(u, v, _):
        a, b = mul(sym_grad(u), n), mul(sym_grad(v), n)
        means = [np.average(x, -1, basis.dx[0], keepdims=True) for x in (a, b)]
        local, mean = (dot(a, b) - dot(a, n) * dot(b, n) for a, b in ((a, b), means))
        return 3e6 * dot(a, n) * dot(b, n) + 4 * 2e6 * (mean + SHEAR_VARIATION * (local - mean))

    mesh = skfem.MeshHex(nodes.T, np.argsort(HEX_ORDER)[:, None])
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementHex1()), intorder=3)
    form = linear_elasticity(*lame(foam)).assemble(basis) + through.assemble(basis)
    assert core_matrices(nodes, core)[0][0] == approx(form.toarray(), abs=1e-6)


def test_rigid_motion_makes_no_force(body):
    turn, nodes = np.array([0.3, -0.5, 0.8]), body.mesh.nodes
    motion = np.hstack([np.cross(turn, nodes) + 0.1, np.tile(turn, (len(nodes), 1))]).ravel()
    assert (
        abs(body.structure.internal_forces(motion)).max() < 1e-12 * body.structure.matrices[0].max()
    )
    assert abs(body.structure.strains(motion, 8)).max() < 1e-8


def test_an_element_has_six_free_motions_and_no_more():
    warped = lambda u, v: (u + 0.2 * u * v, v, 0.1 * u * v)  # noqa: E731
    structure, _ = shell(warped, [0, 1], [0, 1], GRAPHITE, 0.05, clamp, [20, -40])
    values = np.linalg.eigvalsh(structure.matrices[0][0])
    assert (values < 1e-12 * values.max()).sum() == 6


def test_patch_of_distorted_turned_elements():
    rng = np.random.default_rng(0)
    turn = Rotation.random(random_state=1).as_matrix()
    x, y = np.array(np.meshgrid(range(4), range(4), indexing="ij")) + rng.uniform(
        -0.3, 0.3, (2, 4, 4)
    )
    surface = lambda *_: np.einsum("ij,j...->i...", turn, [x, y, 0 * x])  # noqa: E731
    structure, _ = shell(surface, range(4), range(4), GRAPHITE, 0.05, clamp, [20, -40])
    structure = Structure(replace(structure.mesh, axis=np.tile(turn[:, 0], (9, 1))))
    ex, ey, g, kx, ky, kxy = strain = rng.uniform(-1, 1, 6)
    move = [ex * x + g * y / 2, ey * y + g * x / 2, -(kx * x**2 + ky * y**2 + kxy * x * y) / 2]
    rotate = [-(ky * y + kxy * x / 2), kx * x + kxy * y / 2, 0 * x]
    state = np.concatenate([np.einsum("ij,j...->...i", turn, part) for part in (move, rotate)], -1)
    forces = structure.internal_forces(state.ravel()).reshape(4, 4, 6)
    assert abs(forces[1:3, 1:3]).max() < 1e-10 * abs(forces).max()
    assert structure.strains(state.ravel(), 8) == approx(
        np.tile([*strain, 0, 0], (9, 1)), abs=1e-10
    )


def test_factors_solve_as_superlu_does(body):
    structure, loads = (
        body.structure,
        np.random.default_rng(0).normal(size=(body.structure.size, 2)),
    )
    matrix = sum(
        coo_array(
            (k.ravel(), (np.repeat(d, 24, axis=1).ravel(), np.tile(d, 24).ravel())),
            (structure.size,) * 2,
        )
        for k, d in zip(structure.matrices, structure.dofs)
    ).tocsc()
    free = structure.ordering.dofs
    expected = spsolve(matrix[free][:, free], loads[free])
    assert abs(structure.solve(loads)[free] - expected).max() < 1e-7 * abs(expected).max()


def test_numbering_does_not_matter(body):
    mesh, rng = body.mesh, np.random.default_rng(0)
    order, old = rng.permutation(len(mesh.quads)), rng.permutation(len(mesh.nodes))
    new = np.argsort(old)
    quads = np.array(
        [np.roll(q, rng.integers(4))[:: rng.choice([1, -1])] for q in new[mesh.quads[order]]]
    )
    per_element = {
        name: getattr(mesh.stacks, name)[order] for name in ("thickness", "first_face", "hand")
    }
    shuffled = replace(
        mesh,
        nodes=mesh.nodes[old],
        quads=quads,
        inward=mesh.inward[order],
        stacks=replace(mesh.stacks, **per_element),
        fixed=mesh.fixed[old],
        core=replace(mesh.core, hexes=new[mesh.core.hexes]),
        cell=mesh.cell[order],
    )
    loads = applied_loads(body).reshape(-1, 6)
    first = body.structure.solve(loads.ravel()).reshape(-1, 6)
    second = Structure(shuffled).solve(loads[old].ravel()).reshape(-1, 6)
    assert abs(second - first[old]).max() < 1e-7 * abs(first).max()


@pytest.mark.parametrize("corner_order", [[0, 1, 2, 3], [2, 3, 0, 1], [3, 2, 1, 0]])
def test_cross_ply_strip_curls_as_laminate_theory_says(corner_order):
    u, v = np.linspace(0, 1, 41), np.linspace(0, 0.02, 3)
    structure, loads = shell(lambda x, y: (x, y, 0.0), u, v, GRAPHITE, 1e-3, clamp, [0, 90])
    structure = Structure(replace(structure.mesh, quads=structure.mesh.quads[:, corner_order]))
    loads[-1, :, 0] = 0.02 * line_shares(3)
    curvature = np.linalg.inv(structure.mesh.stacks.stiffness[0])[3, 0]
    assert solve(structure, loads)[-1, 1, 2] == approx(-curvature / 2, rel=0.01)
