from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from bt_design.analysis.build.structure import Structure
from bt_design.analysis.structural.bend_loads import applied_loads
from bt_design.geometry.mesh import Mesh
from bt_design.structure.elements import shell_form
from bt_design.structure.elements.shell import corner_areas
from bt_design.structure.linear import FiniteElementModel
from tests.support import beam, ply
from validation.kaw import GRAPHITE
from validation.surfaces import clamp, line_shares, shell, solve


def test_drilling_stiffness_does_not_matter(box):
    structure = Structure(
        beam([ply(30)], shape=box, twist_deg=[40, 0], webs=[{"position": 0.3, "plies": [ply(45)]}])
    )
    soft, stiff = (
        FiniteElementModel(structure.mesh, drilling).solve(applied_loads(structure))
        for drilling in (0.01, 1.0)
    )
    assert structure.sections.twist(soft)[-1] == approx(
        structure.sections.twist(stiff)[-1], rel=0.005
    )
    assert structure.sections.tip_movement(soft) == approx(
        structure.sections.tip_movement(stiff), rel=0.005
    )


def assert_kernel_equals_form(fem):
    stiffness, strain = shell_form.shell_matrices(fem.mesh)
    scale = np.sqrt(np.einsum("eii,ejj->eij", stiffness, stiffness))
    assert abs((fem.matrices[0] - stiffness) / scale).max() < 1e-10
    assert abs(fem.strain_operator - strain).max() < 1e-12 * abs(strain).max()


def test_shell_kernel_equals_the_scikit_fem_form(structure):
    assert_kernel_equals_form(structure.fem)


def test_the_form_takes_a_shell_with_a_collapsed_side():
    wedge = lambda u, v: (u, v * (1 - u), 0.0)  # noqa: E731
    fem, _ = shell(wedge, [0, 0.5, 1], [0, 1], GRAPHITE, 0.01, clamp, [20, -40])
    assert_kernel_equals_form(fem)


def test_rigid_motion_makes_no_force(structure):
    turn, nodes = np.array([0.3, -0.5, 0.8]), structure.mesh.nodes
    motion = np.hstack([np.cross(turn, nodes) + 0.1, np.tile(turn, (len(nodes), 1))]).ravel()
    assert (
        abs(structure.fem.internal_forces(motion)).max() < 1e-12 * structure.fem.matrices[0].max()
    )
    assert abs(structure.fem.strains(motion, 8)).max() < 1e-8


def test_an_element_has_six_free_motions_and_no_more():
    warped = lambda u, v: (u + 0.2 * u * v, v, 0.1 * u * v)  # noqa: E731
    fem, _ = shell(warped, [0, 1], [0, 1], GRAPHITE, 0.05, clamp, [20, -40])
    values = np.linalg.eigvalsh(fem.matrices[0][0])
    assert (values < 1e-12 * values.max()).sum() == 6


def test_patch_of_distorted_turned_elements():
    rng = np.random.default_rng(0)
    turn = Rotation.random(random_state=1).as_matrix()
    x, y = np.array(np.meshgrid(range(4), range(4), indexing="ij")) + rng.uniform(
        -0.3, 0.3, (2, 4, 4)
    )
    surface = lambda *_: np.einsum("ij,j...->i...", turn, [x, y, 0 * x])  # noqa: E731
    fem, _ = shell(surface, range(4), range(4), GRAPHITE, 0.05, clamp, [20, -40])
    fem = FiniteElementModel(replace(fem.mesh, axis=np.tile(turn[:, 0], (9, 1))))
    ex, ey, g, kx, ky, kxy = strain = rng.uniform(-1, 1, 6)
    move = [ex * x + g * y / 2, ey * y + g * x / 2, -(kx * x**2 + ky * y**2 + kxy * x * y) / 2]
    rotate = [-(ky * y + kxy * x / 2), kx * x + kxy * y / 2, 0 * x]
    state = np.concatenate([np.einsum("ij,j...->...i", turn, part) for part in (move, rotate)], -1)
    forces = fem.internal_forces(state.ravel()).reshape(4, 4, 6)
    assert abs(forces[1:3, 1:3]).max() < 1e-10 * abs(forces).max()
    assert fem.strains(state.ravel(), 8) == approx(np.tile([*strain, 0, 0], (9, 1)), abs=1e-10)


@pytest.mark.parametrize("corner_order", [[0, 1, 2, 3], [2, 3, 0, 1], [3, 2, 1, 0]])
def test_cross_ply_strip_curls_as_laminate_theory_says(corner_order):
    u, v = np.linspace(0, 1, 41), np.linspace(0, 0.02, 3)
    fem, loads = shell(lambda x, y: (x, y, 0.0), u, v, GRAPHITE, 1e-3, clamp, [0, 90])
    fem = FiniteElementModel(replace(fem.mesh, quads=fem.mesh.quads[:, corner_order]))
    loads[-1, :, 0] = 0.02 * line_shares(3)
    curvature = np.linalg.inv(fem.mesh.stacks.stiffness[0])[3, 0]
    assert solve(fem, loads)[-1, 1, 2] == approx(-curvature / 2, rel=0.01)


def test_the_corners_of_a_trapezium_stand_for_its_area_and_its_centroid():
    """With parallel sides a and b a height h apart, each corner on a stands for h (2a + b) / 12."""
    a, b, h = 3.0, 1.0, 2.0
    flat = np.array([[0, 0, 0], [0, a, 0], [0, 0.4 + b, h], [0, 0.4, h]])
    nodes = Rotation.from_rotvec([0.3, 0.5, 0.2]).apply(flat)
    mesh = Mesh(nodes, np.array([[0, 1, 2, 3], [2, 1, 0, 3]]), np.ones((2, 3)), None, None)
    wide, narrow = h * (2 * a + b) / 12, h * (a + 2 * b) / 12
    expected = [[wide, wide, narrow, narrow], [narrow, wide, wide, narrow]]
    assert corner_areas(mesh) == approx(np.array(expected))
