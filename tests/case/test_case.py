import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bt_design as bt
from bt_design.case.case import as_table


def leaves(node, key=""):
    if not isinstance(node, dict | list):
        return [key]
    items = node.items() if isinstance(node, dict) else enumerate(node[:1])
    return [key] * bool(key) + [
        k for name, v in items for k in leaves(v, f"{key}.{name}".lstrip("."))
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"blade.plies.0.angel_deg": 3},
            "blade.plies.0.angel_deg: unknown key; did you mean 'angle_deg'",
        ),
        ({"materials.carbon.nu21": 3}, "did you mean 'nu12'"),
        ({"rotr.blades": 3}, "did you mean 'rotor'"),
        ({"blade.plies.0.material": "carbn"}, "blade.plies.0.material: no material 'carbn'"),
        ({"blade.plies.3.thickness": 1}, "not one of the 1 entries"),
        ({"blade.plies.0.thickness": 0.2}, "looks like mm"),
        ({"blade.plies.0.thickness": -1e-3}, "blade.plies.0.thickness: should be greater"),
        ({"blade.chord": [0.05, 0.04]}, "chord has 2 entries for 10 radii"),
        ({"blade.chord": 50}, "looks like mm"),
        ({"blade.radius.3": 0.1}, "blade.radius: must increase"),
        ({"blade.radius": np.linspace(0.2, 1, 10), "rotor.hub_radius": 1.2}, "look like r/R"),
        ({"blade.airfoil": "S841"}, "no airfoil 'S841'"),
        (
            {"airfoils.S814.polar": "nowhere.dat"},
            "airfoils.S814.polar: .*nowhere.dat: no such file",
        ),
        ({"operation.flow_speed": "fast"}, "operation.flow_speed: should be a valid number"),
        ({"operation.flow_speed": float("nan")}, "operation.flow_speed"),
        ({"operation.tsr": None}, "either tsr or rpm"),
        ({"rotor.blades": True}, "rotor.blades"),
        ({"fluid.viscosity": 1e-6}, "kinematic"),
        ({"materials.carbon.density": None}, "materials.carbon.density: is missing"),
        ({"mesh.spanwise": 10**9}, "the limit is"),
        ({"format": 2}, "format"),
    ],
)
def test_errors_name_file_key_and_cause(case, changes, message):
    with pytest.raises(bt.InputError, match=f"(?s)starter.toml: .*{message}"):
        bt.Model(case.replace(changes))


def test_replace_leaves_the_original(case):
    other = case.replace({"blade.plies.0.angle_deg": np.float64(30), "operation.rpm": [80, 90]})
    assert (other.blade.plies[0].angle_deg, other.operation.tsr) == (30, None)
    assert case.blade.plies[0].angle_deg == 26.8
    assert pickle.loads(pickle.dumps(other)) == other


@given(st.data())
def test_any_value_under_any_key_is_solved_or_refused(tiny, draw):
    key = draw.draw(st.sampled_from(leaves(as_table(tiny))))
    value = draw.draw(st.sampled_from([None, 0, -1, 1e-30, 1e30, "", "x", [], [1], {}, True, 0.3]))
    try:
        points = bt.Model(tiny.replace({key: value})).run()
    except bt.InputError as error:
        assert "starter.toml" in str(error)
    else:
        assert all(np.isfinite(point.thrust) for point in points)


def test_a_star_sets_every_entry(case):
    two = case.replace({"blade.plies": 2 * [case.blade.plies[0]], "blade.plies.*.angle_deg": 12})
    assert [ply.angle_deg for ply in two.blade.plies] == [12, 12]
    assert list(
        case.replace({'study.vary."blade.plies.*.angle_deg"': [5]}).study.vary.values()
    ) == [(5,)]


@pytest.mark.parametrize("function", [bt.Model, bt.fatigue, bt.rig, bt.optimise, bt.study])
def test_a_model_in_place_of_a_case_is_named(model, function):
    with pytest.raises(bt.InputError, match="not Model"):
        function(model)


def test_a_density_in_the_wrong_unit_is_doubted(case):
    assert "g/cm³" in bt.Model(case.replace({"materials.carbon.density": 1.5})).mass().warnings[0]


def test_load_cases_that_are_named_by_numbers_are_found_by_name_and_by_a_star(case):
    named = case.replace({"check.cases": [{"name": name, "flow_speed": 1.0} for name in "123"]})
    one, every = (named.replace({f"check.cases.{key}.flow_speed": 2.0}) for key in "1*")
    assert [own.flow_speed for own in one.check.cases] == [2.0, 1.0, 1.0]
    assert [own.flow_speed for own in every.check.cases] == [2.0, 2.0, 2.0]
