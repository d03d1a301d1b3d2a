import numpy as np
from pytest import approx

from bt_design.hydro.series import direction, mean_decay, sin_cos


def test_series_are_exact_to_round_off_in_every_quadrant():
    angles, close = np.linspace(-3.1, 3.1, 2000), {"rel": 2e-15, "abs": 0.0}
    sin, cos, spans = np.sin(angles), np.cos(angles), np.geomspace(1e-14, 1e9, 2000)
    for turned in (angles, 3 * angles):
        exact = np.array([np.sin(turned), np.cos(turned)])
        assert np.transpose([*map(sin_cos, turned)]) == approx(exact, rel=0.0, abs=2e-15)
    assert sin_cos(1e-200) == (1e-200, 1.0)
    assert [*map(direction, 3 * sin, 3 * cos)] == approx(angles, **close)
    assert [*map(mean_decay, spans)] == approx(-np.expm1(-spans) / spans, **close)
    assert direction(0.0, 0.0) == 0
