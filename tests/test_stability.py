"""Modes, buckling, foam and large deflection, against closed forms."""

import numpy as np
import pytest
from pytest import approx

import bt_design as bt
from bt_design.arrays import unit
from bt_design.geometry.hull import cosine_lines, hull_of
from bt_design.geometry.mesh import area_vectors
from bt_design.hydro.added_mass import added_mass

MATERIALS = {
    "metal": {"E": 70e9, "nu": 0.0, "density": 2700.0},
    "foam": {"E": 1e8, "nu": 0.25, "density": 100.0, "Xt": 2e6, "Xc": 1e6, "S": 1e6},
}


def strip(load, layers=(("metal", 0.005),), **tables):
    plies = [{"material": name, "thickness": thickness} for name, thickness in layers]
    plate = {"length": 1.0, "width": 0.05, "plies": plies}
    tables = {
        "bend_test": {"loads": [{"position": 1.0} | load]},
        "mesh": {"chordwise": 4, "spanwise": 40},
    } | tables
    return bt.Case(materials=MATERIALS, plate=plate, **tables)


def tube(**blade):
    plies = [{"material": "metal", "thickness": 1e-3}]
    blade = {
        "radius": [0, 4],
        "chord": 0.1,
        "airfoil": "circle",
        "pitch_axis": 0.5,
        "plies": plies,
    } | blade
    return bt.Case(
        materials=MATERIALS,
        blade=blade,
        fluid={"density": 1000.0},
        mesh={"chordwise": 16, "spanwise": 30},
    )


def test_sphere_carries_half_its_displaced_mass():
    z, x = 2 * cosine_lines(24) - 1, cosine_lines(20)
    radius = np.sqrt(np.maximum(1 - z**2, 0))[:, None, None]
    height = np.array([[1], [-1]]) * 2 * np.sqrt(x * (1 - x))
    sides = np.stack(
        np.broadcast_arrays(radius * height, radius * (2 * x - 1), z[:, None, None]), -1
    )
    hull = hull_of(sides, z, x)
    normal = unit(area_vectors(hull.points[hull.panels]))
    mass = normal.T @ added_mass(hull.points[hull.panels], 1.0) @ normal
    assert mass == approx(2 * np.pi / 3 * np.eye(3), abs=0.03)


@pytest.mark.parametrize("flooded", [False, True])
def test_slender_tube_in_water_follows_strip_theory(flooded):
    modes = bt.Model(tube(flooded=flooded)).modes(2)
    own, water = 2700 * (0.05**2 - 0.049**2), 1000 * (0.05**2 + flooded * 0.049**2)
    assert modes.dry_hz[0] == approx(
        3.516 / 32 / np.pi * np.sqrt(70e9 / 2700 * 0.0495**2 / 2), rel=0.01
    )
    assert modes.wet_hz[0] / modes.dry_hz[0] == approx(np.sqrt(own / (own + water)), rel=0.03)


def test_margins_warn_near_blade_passing(case):
    first = bt.Model(case).modes(1).wet_hz[0]
    modes = bt.Model(case.replace({"operation.rpm": 60 * first / 3 / 1.05})).modes(2)
    assert [m.margin for m in modes.margins] == approx([3 * 1.05 - 1, 0.05])
    assert "blade passing" in modes.warnings[0] and modes.dry_kinds[0] == "flapwise"


def test_euler_column_and_no_buckling_in_tension():
    euler = np.pi**2 * 70e9 * 0.05 * 0.005**3 / 12 / 4
    pushed = bt.Model(
        strip({"force": euler / 1.2, "direction": [0, 0, -1]}, model={"buckling": True})
    ).bend()
    assert pushed.safety.buckling == approx(1.2, rel=0.005) and pushed.safety.low
    pulled = bt.Model(
        strip({"force": euler, "direction": [0, 0, 1]}, model={"buckling": True})
    ).bend()
    assert pulled.safety.buckling > 1e3 and not pulled.safety.low


def test_buckling_under_flow_loads_scales_with_them(case):
    stiff = case.replace({"model": {"buckling": True, "centrifugal": False}, "blade.core": None})
    model = bt.Model(stiff.replace({"blade.plies.0.angle_deg": 0, "blade.plies.0.thickness": 1e-3}))
    slow, fast = (model.solve(speed, tsr=3.8) for speed in (0.9, 1.0))
    assert slow.safety.buckling * slow.root_moment == approx(
        fast.safety.buckling * fast.root_moment, rel=0.02
    )


def test_sandwich_core_shear_and_wrinkling():
    layers = [("metal", 2e-4), ("foam", 0.01), ("metal", 2e-4)]
    safety = (
        bt.Model(strip({"force": 5.0}, layers, mesh={"chordwise": 2, "spanwise": 20})).bend().safety
    )
    assert safety.core == approx(1e6 * 0.05 * 0.0102 / 5, rel=0.05)
    stress = 5 * 0.975 / (0.05 * 2e-4 * 0.0102)
    assert safety.wrinkling == approx(0.5 * np.cbrt(70e9 * 1e8 * 4e7) / stress, rel=0.02)


def test_foam_core_in_a_stretched_tube():
    load = {"position": 4.0, "force": 1e3, "direction": [0, 0, -1]}
    case = tube(core="foam", surface="mid").replace(
        {"bend_test.loads": [load], "materials.foam.nu": 0.0}
    )
    safety = bt.Model(case).bend().safety
    strain = 1e3 / (np.pi * (70e9 * 0.1 * 1e-3 + 1e8 * 0.05**2))
    assert (
        safety.core == approx(1e6 / (1e8 * strain), rel=0.03)
        and safety.core_at.mode == "compression"
    )
    assert safety.wrinkling == approx(0.5 * np.cbrt(70e9 * 1e8 * 5e7) / (70e9 * strain), rel=0.03)


def test_large_deflection_is_the_elastica_and_the_linear_answer_warns():
    case = strip({"force": 2 * 70e9 * 0.05 * 0.005**3 / 12})
    assert "large_deflection = true" in " ".join(bt.Model(case).bend().warnings)
    result = bt.Model(case.replace({"bend_test.large_deflection": True})).bend()
    assert result.tip_deflection_te == approx(0.49346, rel=2e-3)  # Mattiasson (1981), PL²/EI = 2
    assert result.converged and "linear range" not in " ".join(result.warnings)


def test_small_load_gives_the_linear_answer_on_a_cored_blade(case):
    small = case.replace({"bend_test.loads.0.force": 0.1, "bend_test.loads.0.torque": 0.001})
    linear, large = (
        bt.Model(small.replace({"bend_test.large_deflection": on})).bend() for on in (False, True)
    )
    assert (large.tip_twist_deg, large.safety.tsai_hill) == approx(
        (linear.tip_twist_deg, linear.safety.tsai_hill), rel=1e-3
    )


def test_passing_a_buckling_load_is_said():
    case = strip({"force": 150.0, "direction": [0, 0, -1]}).replace(
        {"bend_test.large_deflection": True}
    )
    assert "buckl" in " ".join(bt.Model(case).bend().warnings)


def test_no_load_at_large_deflection_is_no_movement(case):
    result = bt.Model(
        case.replace({"bend_test.large_deflection": True, "bend_test.loads.0.force": 0})
    ).bend()
    assert result.converged and abs(result.tip_deflection_te) < 1e-9


def test_a_tube_has_a_torsion_mode():
    modes = bt.Model(tube().replace({"fluid": None})).modes(12)
    assert modes.dry_hz[modes.dry_kinds.index("torsion")] == approx(
        np.sqrt(35e9 / 2700) / 16, rel=0.02
    )


def test_a_core_is_checked_at_its_surface_in_bending():
    case = tube(core="foam").replace({"bend_test.loads": [{"position": 4.0, "force": 100.0}]})
    stiffness = np.pi / 4 * (70e9 * (0.05**4 - 0.049**4) + 1e8 * 0.049**4)
    safety = bt.Model(case.replace({"materials.foam.nu": 0.0})).bend().safety
    assert safety.core == approx(
        1e6 / (1e8 * 393 * 0.049 / stiffness), rel=0.04
    )  # at the first row


def test_a_stiff_sandwich_core_is_checked_and_glass_on_steel_is_no_foam():
    def safety(middle):
        layers = [("metal", 2e-3), ("middle", 0.02), ("metal", 2e-3)]
        case = strip({"force": 5.0}, mesh={"chordwise": 2, "spanwise": 20})
        plies = [{"material": name, "thickness": thickness} for name, thickness in layers]
        return (
            bt.Model(case.replace({"materials.middle": middle, "plate.plies": plies})).bend().safety
        )

    assert safety(MATERIALS["foam"] | {"E": 1e10}).core == approx(1e6 * 0.05 * 0.022 / 5, rel=0.05)
    glass = {"E1": 4e10, "E2": 1e10, "G12": 3e9, "nu12": 0.3} | dict.fromkeys(
        ("Xt", "Xc", "Yt", "Yc", "S"), 5e7
    )
    assert safety(glass).core is None


def test_an_imperfect_column_follows_the_elastica_and_the_linear_answer_warns():
    euler = np.pi**2 / 4 * 70e9 * 0.05 * 0.005**3 / 12
    case = strip(
        {"force": 1.884 * euler, "direction": [0.01, 0, -1]}, mesh={"chordwise": 2, "spanwise": 20}
    )
    assert "Euler" in " ".join(bt.Model(case).bend().warnings)
    result = bt.Model(case.replace({"bend_test.large_deflection": True})).bend()
    assert result.tip_deflection_te == approx(0.803, rel=0.01)  # Timoshenko and Gere, at 120°


def test_a_loads_chord_fraction_is_on_the_outer_shape():
    load = {"position": 4.0, "force": 10.0, "chord": 0.0}
    case = tube().replace({"blade.plies.0.thickness": 0.01, "bend_test.loads": [load]})
    assert abs(bt.Model(case).bend().reaction[5]) == approx(10 * 0.05)


@pytest.mark.parametrize(
    ("load", "table"),
    [
        (
            {"force": 10.0, "direction": [0, -1, 0]},
            f"load,deflection (m)\n3,{64 / 70e9 / np.pi / 0.0495**3 / 1e-3}",
        ),
        ({"torque": 1.0}, f"Torque (N m),twist (rad)\n2,{4 / 35e9 / np.pi / 0.0495**3 / 1e-3}"),
    ],
)
def test_edgewise_and_torsion_tests_meet_their_tables(tmp_path, load, table):
    (tmp_path / "m.csv").write_text(table)
    test = {"loads": [{"position": 4.0} | load], "measured": str(tmp_path / "m.csv")}
    (found,) = bt.Model(tube().replace({"bend_test": test})).bend().comparison.values()
    assert found.computed == approx(found.measured, rel=0.02)
