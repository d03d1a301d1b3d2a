from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

import bt_design as bt
from bt_design.geometry.layup import Along
from bt_design.memo import forget, remembered_last
from bt_design.reporting.output import to_json

TABLE = Along(np.array([0.0, 1.0]), np.array([2.0, 3.0]))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (np.zeros(2), np.zeros(3)),
        (np.zeros(2), np.zeros(2, int)),
        ([np.zeros(2)], [np.zeros(2), np.zeros(2)]),
        (TABLE, replace(TABLE, values=np.array([2.0, 3.0 + 1e-15]))),
        (csr_array([[1.0, 0.0]]), csr_array([[0.0, 1.0]])),
        (csr_array([[1.0, 0.0]]), csr_array([[2.0, 0.0]])),
        (None, TABLE),
        (1.0, 2.0),
    ],
)
def test_a_result_is_kept_only_for_equal_arguments(first, second):
    call = remembered_last(lambda _: object())
    kept = call(first)
    assert call(deepcopy(first)) is kept
    assert call(second) is not kept


@pytest.mark.parametrize(
    "change",
    [
        {"blade.plies.0.angle_deg": 10.0},
        {"blade.plies.0.thickness": 4e-4},
        {"blade.surface": "outer"},
        {"mesh.flow_stations": 9},
        {"model.loads": "spread"},
        {"rotor.pitch_deg": 3.0},
    ],
)
def test_a_design_does_not_depend_on_the_one_before_it(case, change):
    small = {"mesh": {"chordwise": 6, "spanwise": 8, "flow_stations": 8}}
    first, second = case.replace(small), case.replace(small | change)
    bt.Model(first)
    after = to_json(bt.Model(second).solve(1.0, tsr=4.0))
    forget()
    assert after == to_json(bt.Model(second).solve(1.0, tsr=4.0))
