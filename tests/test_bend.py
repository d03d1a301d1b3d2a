import numpy as np
import pytest
from pytest import approx

import bt_design as bt


def test_reactions_balance_the_loads(case):
    loads = [{"position": 0.3, "force": 10.0, "torque": 0.2}, {"position": 0.414, "force": -3.0}]
    reaction = bt.Model(case.replace({"bend_test.loads": loads})).bend().reaction
    moment = 10 * (0.3 - 0.122) - 3 * (0.414 - 0.122)
    assert reaction == approx([-7, 0, 0, 0, -moment, 0.2], abs=1e-6)


def test_ply_angle_sets_the_way_of_the_twist(case):
    twist = {
        angle: bt.Model(case.replace({"blade.plies.0.angle_deg": angle})).bend().tip_twist_deg
        for angle in (-25, 25)
    }
    assert twist[25] > 0.5 and twist[-25] < -0.5


def test_torque_toward_feather_twists_toward_feather(case):
    load = {"position": 0.414, "torque": 0.1}
    assert bt.Model(case.replace({"bend_test.loads.0": load})).bend().tip_twist_deg > 0


def test_isotropic_strip_is_a_beam():
    strip = bt.Case(
        materials={"steel": {"E": 200e9, "nu": 0.0}},
        plate=bt.Plate(length=1.0, width=0.05, plies=[bt.Ply(material="steel", thickness=0.01)]),
        bend_test=bt.BendTest(loads=[bt.Load(position=1.0, force=1.0)]),
    )
    result = bt.Model(strip).bend()
    assert result.tip_deflection_te == approx(4 / (200e9 * 0.05 * 0.01**3), rel=1e-3)
    assert result.safety.tsai_hill is None
    assert "no strengths" in result.warnings[0]


def test_a_ply_over_part_of_the_span_acts_there(case):
    patch = {"material": "carbon", "angle_deg": 0, "thickness": 2e-4, "span": [0.122, 0.2]}
    result = bt.Model(case.replace({"blade.plies": [case.blade.plies[0], patch]})).bend()
    assert result.safety.tsai_hill_at.position > 0.2
    assert result.safety.tsai_hill == approx(np.min(result.span.tsai_hill))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"bend_test.loads.0.position": 0.5},
            "bend_test.loads.0.position: 0.5 is outside the span",
        ),
        ({"blade.plies.0.span": [0.122, 0.3]}, "no ply covers the suction side at r = 0.3"),
        ({"bend_test": None}, r"needs a \[bend_test\]"),
    ],
)
def test_bad_tests(case, changes, message):
    with pytest.raises(bt.InputError, match=message):
        bt.Model(case.replace(changes)).bend()
