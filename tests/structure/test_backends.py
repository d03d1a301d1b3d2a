"""The scikit-fem backend against the compiled one."""

import pickle
from contextlib import contextmanager
from dataclasses import asdict, replace

import meshio
import numpy as np
import pytest
from pytest import approx

import bt_design as bt
from bt_design.composites.criteria import GOVERNING
from bt_design.design.optimisation.problem import problem_of
from bt_design.exporting.beam import beam_properties
from bt_design.geometry.mesh import grid_quads
from bt_design.structure.elements import core, shell, shell_form
from bt_design.structure.linear import FiniteElementModel
from bt_design.structure.solvers.cholesky import Cholesky
from tests.support import beam, ply, strip
from validation import surfaces
from validation.common import ROOT
from validation.kaw import GRAPHITE
from validation.murray import plate_case

BACKENDS = ["compiled", "scikit-fem"]
FORMS = {"model.backend": "scikit-fem"}
SMALL = {"mesh.chordwise": 6, "mesh.spanwise": 10}


@contextmanager
def without_compiled_structure():
    def refuse(*_):
        raise AssertionError("the compiled path was used")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shell, "_weighted_rows", refuse)
        patch.setattr(shell, "apply_operator", refuse)
        patch.setattr(core, "_weighted_rows", refuse)
        patch.setattr(Cholesky, "__init__", refuse)
        yield


# Changes of twist are differences of close numbers, and a symmetric plate's fibres tie.
UNCOMPARED = {"history", "_state", "_origin", "puck_fibre_at"}


def assert_same(actual, expected, name="result"):
    """Numbers agree to 1e-6 of the largest in their array, or are both round-off of zero."""
    if hasattr(expected, "__dataclass_fields__"):
        assert_same(asdict(actual), asdict(expected), name)
    elif isinstance(expected, dict):
        for key in expected.keys() - UNCOMPARED:
            pair = actual[key], expected[key]
            if name.endswith(".span") and key in [criterion.name for criterion in GOVERNING]:
                # An unloaded section's huge factor is one over a tiny stress, which feels round-off.
                pair = 1 / pair[0], 1 / pair[1]
            assert_same(*pair, f"{name}.{key}")
    elif isinstance(expected, list | tuple):
        for k, pair in enumerate(zip(actual, expected, strict=True)):
            assert_same(*pair, f"{name}.{k}")
    elif np.asarray(expected).dtype.kind == "f":
        largest = np.max(np.abs(expected), initial=0, where=np.isfinite(expected))
        assert actual == approx(expected, abs=1e-6 * largest + 1e-14, nan_ok=True), name
    else:
        assert np.array_equal(actual, expected), name


def agreed(case, analyse):
    """The result of an analysis, which scikit-fem must match with no kernel or Cholesky to call."""
    expected = analyse(case)
    with without_compiled_structure():
        assert_same(analyse(case.replace(FORMS)), expected)
    return expected


def run_and_bend(case):
    model = bt.Model(case)
    return *model.run(), model.bend()


def bend(case):
    return bt.Model(case).bend()


def test_the_default_backend_is_the_compiled_one(case):
    with without_compiled_structure(), pytest.raises(AssertionError, match="compiled path"):
        bt.Model(case)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        SMALL | {"blade.surface": "outer", "mesh.core_layers": 3},
        SMALL | {"blade.surface": "outer", "blade.core": None},
    ],
    ids=["as built", "layers of core", "hollow and bonded"],
)
def test_tank_rotor(case, changes):
    agreed(case.replace(changes), run_and_bend)


def test_blade_with_webs_buckling_and_foam():
    case = bt.load_case(ROOT / "examples/spar_blade.toml").replace(SMALL)
    for result in agreed(case, run_and_bend):
        assert np.isfinite([result.safety.buckling, result.safety.wrinkling]).all()


def test_plate():
    agreed(plate_case(), bend)


def test_specimen_of_triangles(tmp_path):
    y, z = np.meshgrid(np.linspace(0, 0.2, 4), np.linspace(0, 0.5, 7))
    nodes = np.column_stack([0 * y.ravel(), y.ravel(), z.ravel()])
    quads = grid_quads(np.arange(y.size).reshape(y.shape)).reshape(-1, 4)
    triangles = np.vstack([quads[:, :3], quads[:, [0, 2, 3]]])
    meshio.write(tmp_path / "plate.vtu", meshio.Mesh(nodes, [("triangle", triangles)]))
    case = plate_case()
    regions = {"plate": {"plies": case.plate.plies}}
    specimen = {"mesh": str(tmp_path / "plate.vtu"), "regions": regions}
    agreed(case.replace({"plate": None, "specimen": specimen}), bend)


def test_dry_and_wet_modes(case, monkeypatch):
    monkeypatch.setattr("bt_design.coupling.wet_modes._PANELS", (6, 10))
    modes = agreed(case.replace(SMALL), lambda case: bt.Model(case).modes(4))
    assert len(modes.dry_hz) == len(modes.wet_hz) == 4


def test_large_deflection_of_a_cored_blade(case):
    assert agreed(case.replace(SMALL | {"bend_test.large_deflection": True}), bend).converged


def test_large_deflection_past_a_buckling_load():
    case = strip({"force": 150.0, "direction": [0, 0, -1]}, mesh={"chordwise": 2, "spanwise": 8})
    with without_compiled_structure():
        result = bend(case.replace(FORMS | {"bend_test.large_deflection": True}))
    expected = bend(case.replace({"bend_test.large_deflection": True}))
    assert result.converged and result.warnings == expected.warnings
    assert "buckl" in " ".join(result.warnings)


def test_beam_properties(monkeypatch):
    monkeypatch.setattr("bt_design.exporting.beam._ROWS", 4)
    agreed(beam([ply(30)], core="foam").replace(SMALL), beam_properties)


def design(case):
    vary = {
        "blade.plies.0.angle_deg": [0, 60],
        "blade.plies.0.thickness": [1e-4, 6e-4],
        "blade.twist_deg.5": [-25, -15],
        "rotor.pitch_deg": [25, 35],  # touches no element
    }
    plan = {"minimise": "thrust", "vary": vary}
    return case.replace(SMALL | {"optimise": plan, "operation.flow_speed": 1.0})


def gradients(case, names=("thrust", "mass", "exposure", "deflection", "softening")):
    """A row for each quantity, across each variable's range."""
    problem = problem_of(case)
    values = problem.given()
    candidate = problem.candidate(values, None)
    rows = problem.derivatives(
        candidate, candidate.quantities(names), values, range(len(values)), None
    )
    return list(rows * (problem.high - problem.low))


def test_gradients(case):
    agreed(design(case), gradients)


def test_an_edited_form_changes_the_answer_and_its_gradient(case, monkeypatch):
    case = design(case).replace(FORMS | {"model.tolerance": 1e-10})

    def deflection(angle_deg):
        problem = problem_of(case.replace({"blade.plies.0.angle_deg": angle_deg}))
        candidate = problem.candidate(problem.given(), None)
        return candidate.quantities(["deflection"])["deflection"].value

    angle, strain = case.blade.plies[0].angle_deg, shell_form.shell_strain
    before = deflection(angle)
    monkeypatch.setattr(shell_form, "shell_strain", lambda *fields: 2 * strain(*fields))
    ahead, behind = deflection(angle + 0.01), deflection(angle - 0.01)
    assert ahead < 0.5 * before
    derivative = gradients(case, ["deflection"])[0][0] / 60
    assert derivative == approx((ahead - behind) / 0.02, rel=1e-4)


def curved_plate(rows, thickness, held):
    def supports(fixed):
        fixed[0, :, held] = True

    u, v = np.linspace(0, 1, rows + 1), np.linspace(0, 0.3, rows // 2 + 2)
    curved = lambda x, y: (x, y, 0.1 * x * x)  # noqa: E731
    return surfaces.shell(curved, u, v, GRAPHITE, thickness, supports, [20, -40])[0].mesh


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(
    ("thickness", "held"),
    [(0.01, slice(0)), (0.01, slice(3)), (1e-12, slice(6)), (1e-200, slice(6))],
    ids=["loose", "hinged", "too thin", "no bending stiffness"],
)
def test_a_structure_that_is_not_held_is_refused(backend, thickness, held):
    fem = FiniteElementModel(curved_plate(5, thickness, held), backend=backend)
    with pytest.raises(bt.InputError, match="the structure is not held"):
        fem.solve(np.ones(fem.size))


@pytest.mark.parametrize("thickness", np.geomspace(1e-3, 1e-2, 6))
@pytest.mark.parametrize("backend", BACKENDS)
def test_a_hinge_is_refused_whatever_sign_round_off_gives_its_pivot(thickness, backend):
    fem = FiniteElementModel(curved_plate(12, thickness, slice(3)), backend=backend)
    with pytest.raises(bt.InputError, match="the structure is not held"):
        fem.solve(np.ones(fem.size))


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("fault", ["inverted", "shrunk to a point"])
def test_a_solid_without_volume_is_refused(structure, backend, fault):
    mesh = structure.mesh
    nodes, hexes = np.vstack([mesh.nodes, np.zeros(3)]), mesh.core.hexes.copy()
    hexes[8] = np.roll(hexes[8], 4) if fault == "inverted" else len(mesh.nodes)
    faulty = replace(mesh, nodes=nodes, core=replace(mesh.core, hexes=hexes))
    with np.errstate(all="ignore"), pytest.raises(bt.InputError, match="inside out"):
        FiniteElementModel(faulty, backend=backend)


def test_an_unknown_backend_is_refused(case, structure):
    with pytest.raises(bt.InputError, match="scikit-fem"):
        case.replace({"model.backend": "skfem"})
    with pytest.raises(bt.InputError, match="scikit-fem"):
        FiniteElementModel(structure.mesh, backend="skfem")


def test_a_factorised_model_can_be_pickled():
    model = bt.Model(plate_case().replace(SMALL | FORMS))
    assert_same(pickle.loads(pickle.dumps(model)).bend(), model.bend())
