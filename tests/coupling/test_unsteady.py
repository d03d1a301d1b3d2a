"""The wake's lag, added mass and damping of a rotor in time, against linear theory."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit
from scipy.signal import lsim

import bt_design as bt
from bt_design.analysis.unsteady.points import blade_records
from tests.probes import DENSITY, ROOT, SEA, TIP, harmonic, probe, record_file, tube_of
from tests.support import CALM, ROUGH, in_sea


def test_induction_follows_oyes_filters(tmp_path):
    """Øye's model (Snel and Schepers 1995), on a parked screen of even solidity σ.

    There the quasi-steady induction is σ cd (U − w) / 4, so that the whole loop is linear.
    """
    solidity, cd, blades = 0.5, 2.0, 100
    gain, radius = solidity * cd / 4, np.linspace(0.2, TIP, 19)
    times, speeds = [0, 0.5, 0.7, 10], np.array([1, 1, 1.1, 1.1])
    changes = {
        "rotor": {"blades": blades, "hub_radius": 0.0, "pitch_deg": 90},
        "blade.radius": radius[[0, -1]],
        "blade.chord": solidity * 2 * np.pi * radius[[0, -1]] / blades,
        "sea": SEA | {"record": record_file(tmp_path, times, speeds), "time_step": 0.01},
        "mesh.flow_stations": 24,
    }
    series = bt.Model(probe(tmp_path, changes, cd=cd)).unsteady()[0].series
    time, induction = np.linspace(0, 10, 501), gain / (1 + gain)
    slow, speed, through = 1.1 / (1 - 1.3 * induction) * TIP, np.interp(time, times, speeds), []
    for r in radius:
        lead = gain * np.array([0.6 * slow, 1])
        lags = np.polymul([slow, 1], [(0.39 - 0.26 * (r / TIP) ** 2) * slow, 1])
        induced = lsim((lead, np.polyadd(lags, lead)), speed - 1, time)[1]
        through.append(speed - induction - induced)
    thrust = np.trapezoid(np.transpose(through) ** 2 * radius, radius)
    late = series["time"] > 1
    overshoot = np.interp(series["time"], time, thrust / thrust[0]) / 1.1**2 - 1
    found = series["thrust"] / series["thrust"][0] / 1.1**2 - 1
    assert found[late] == approx(overshoot[late], abs=0.03 * overshoot.max())


def test_an_accelerating_stream_pushes_with_a_flat_plates_added_mass(tmp_path):
    record = record_file(tmp_path, [0, 5, 10], [1, 2, 3])
    changes = {"blade.chord": 0.2, "rotor.pitch_deg": 30, "sea": SEA | {"record": record}}
    force = bt.Model(probe(tmp_path, changes)).unsteady()[0].series["blade_force"]
    mass = DENSITY * np.pi * 0.1**2 * (TIP - ROOT)
    assert force[2:-2] == approx(mass * 0.2 * np.cos(np.radians(30)) ** 2, rel=3e-3)


def test_a_blade_without_lift_pitches_under_theodorsens_noncirculatory_moment(tmp_path):
    """Theodorsen (1935): M = πρb² (a b ḧ − U b (½ − a) α̇ − b² (⅛ + a²) α̈), nose up."""
    b, a, omega, rate, time = 0.5, -0.6, 6.0, 2.0, np.linspace(0, 8, 4001)
    spring, damping, inertia = 6000.0, 300.0, 50.0
    record = record_file(tmp_path, time, 0.3 + 0.01 * np.sin(omega * time))
    changes = {
        "blade.chord": 2 * b,
        "blade.pitch_axis": (1 + a) / 2,
        "operation": {"flow_speed": 0.3, "rpm": rate * 30 / np.pi},
        "passive_pitch": {
            "stiffness_per_deg": np.radians(spring),
            "damping_per_deg": np.radians(damping),
            "inertia": inertia,
        },
    }
    changes |= {"sea": SEA | {"record": record, "duration": 8.0, "time_step": 2e-3}}
    series = bt.Model(probe(tmp_path, changes)).unsteady()[0].series
    water, speed = DENSITY * np.pi * b**2 * (TIP - ROOT), rate * (ROOT + TIP) / 2
    resistance = (
        spring
        + 1j * omega * (damping + water * speed * b * (0.5 - a))
        - omega**2 * (inertia + water * b**2 * (1 / 8 + a**2))
    )
    late = series["time"] > 3
    found = harmonic(series["time"][late], np.radians(series["pitch_deg"][late]), omega)
    assert found == approx(-water * a * b * 0.01 * omega / resistance, rel=0.02)


@pytest.mark.parametrize("flooded", [False, True])
def test_a_tube_rings_at_its_wet_frequency_and_decays_with_its_dry_damping(tmp_path, flooded):
    """An Euler-Bernoulli cantilever that carries a cylinder's added mass and any water inside."""
    length, ratio = 4.0, 0.05
    record = record_file(tmp_path, [0, 0.2, 0.5, 10], [10, 10, 10.1, 10.1])
    changes = tube_of({"E": 70e9, "nu": 0.0, "density": 2700.0}) | {
        "blade.radius": [1.0, 1 + length],
        "blade.flooded": flooded,
        "operation.flow_speed": 10.0,
        "model.damping_ratio": ratio,
        "sea": {"depth": 12.0, "hub_height": 6.0, "duration": 6.0, "record": record},
    }
    series = bt.Model(probe(tmp_path, changes)).unsteady()[0].series
    own, water = 2700 * np.pi * 1e-4, DENSITY * np.pi * (0.05**2 + flooded * 0.0495**2)
    dry = 3.516 / length**2 * np.sqrt(70e9 * np.pi * 0.05**3 * 1e-3 / own)
    wet, decay = dry * np.sqrt(own / (own + water)), ratio * dry * own / (own + water)

    def ringing(t, omega, rate, sine, cosine):
        return np.exp(-rate * t) * (sine * np.sin(omega * t) + cosine * np.cos(omega * t))

    late = series["time"] > 2
    fit = curve_fit(ringing, series["time"][late], series["root_moment"][late], [wet, decay, 1, 1])
    assert fit[0][:2] == approx([wet, decay], rel=0.03)


def test_a_run_is_the_same_on_one_thread_as_on_two(rigid, monkeypatch):
    runs = []
    for threads in ("1", "2"):
        monkeypatch.setenv("BT_DESIGN_NUM_THREADS", threads)
        runs.append(in_sea(rigid, ROUGH)[0].series)
    for key in ("thrust", "root_moment", "root_moment_3"):
        assert np.array_equal(runs[0][key], runs[1][key])
    assert not np.array_equal(runs[0]["root_moment"], runs[0]["root_moment_3"])


@pytest.mark.parametrize("stations", [9, 10, 11, 19])
def test_calm_water_gives_the_steady_loads_however_the_sections_fill_their_blocks(rigid, stations):
    changes = {"mesh.flow_stations": stations, "operation.flow_speed": 1.0, "sea": CALM}
    model = bt.Model(rigid.replace(changes))
    (steady,), (in_time,) = model.run(), model.unsteady()
    assert in_time.series["thrust"] == approx(steady.thrust, rel=1e-6)
    assert in_time.series["power"] == approx(steady.power, rel=1e-6)
    stepped = blade_records(in_time)[
        0
    ].elements.loaded  # one that is left out keeps its steady load
    assert set(stepped.ravel()) == set(np.flatnonzero(steady.span.normal_force))
