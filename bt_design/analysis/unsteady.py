"""A rotor in a sea state: time series and what follows from them."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bt_design import limits
from bt_design.analysis.control import regulated
from bt_design.analysis.inflow import blade_inflow, inflow_step
from bt_design.analysis.results import Safety
from bt_design.analysis.safety import assess, is_rated
from bt_design.analysis.signals import Statistics, amplitude_spectrum, equivalent_load, statistics
from bt_design.analysis.simulation import History, Simulation
from bt_design.analysis.steady import SteadySolver
from bt_design.analysis.turbine import RPM
from bt_design.arrays import Floats
from bt_design.compiled import side_by_side
from bt_design.coupling.steady import CONVERGED
from bt_design.errors import InputError
from bt_design.formats.case import need

_HIDDEN = {"json": False}


@dataclass(frozen=True, eq=False)
class UnsteadyPoint:
    """Blade values are the first blade's; centres of effort are shares of hub to tip."""

    flow_speed: float
    rpm: float
    converged: bool
    time_step: float
    thrust: Statistics
    power: Statistics
    root_moment: Statistics
    centre_of_effort: Statistics
    centre_of_effort_from_thrust: Statistics
    tip_twist_deg: Statistics
    pitch_deg: Statistics
    equivalent_root_moment: float  # the damage-equivalent range at 1 Hz
    blades: tuple[dict[str, Statistics], ...] = field(repr=False)
    rigid: dict[str, Any] = field(repr=False)
    safety: Safety
    passive_pitch: dict[str, Any] | None
    spectra: dict[str, Floats] = field(repr=False)
    warnings: tuple[str, ...]
    series: dict[str, Floats] = field(repr=False, metadata=_HIDDEN)
    _amplitudes: Floats = field(repr=False)
    _simulation: Simulation = field(repr=False)


def unsteady(solver: SteadySolver) -> list[UnsteadyPoint]:
    """Every point of [operation]. The rotor keeps the speed that its controller gives in the mean."""
    operation = need(solver.turbine.case, "operation", "an unsteady run")
    need(solver.turbine.case, "sea", "an unsteady run")
    points = solver.turbine.points(operation)
    return [_point(solver, u, regulated(solver, operation, u, omega)) for u, omega in points]


def _point(solver: SteadySolver, speed: float, omega: float) -> UnsteadyPoint:
    case, rotor = solver.turbine.case, solver.turbine.rotor
    sea, exponent = need(case, "sea", "this"), case.fatigue.exponent
    if abs(speed) < 1e-3:
        raise InputError("operation.flow_speed: an unsteady run needs a current")
    steady, simulation = solver.solve(speed, omega), Simulation(solver, speed, omega)
    interval = inflow_step(sea, rotor.tip_radius, speed, omega)
    stride = math.ceil(interval / (sea.time_step or simulation.default_step()))
    dt, lead = interval / stride, math.ceil(3 * simulation.sections.wake_times[0, 0] / interval)
    samples = lead + int(sea.duration / interval) + 1
    if (
        not lead + 16 < samples < limits.SECTION_SAMPLES / (rotor.blades * len(rotor.radius))
        or stride > 1000
    ):
        raise InputError(
            f"sea: its duration and time_step make {samples - lead:,} samples of {stride} steps; "
            "that is too few or too many"
        )
    time = interval * (np.arange(samples + 1) - lead)
    inflow, notes = blade_inflow(case, rotor, speed, omega, time)
    stream = omega * rotor.radius

    def run(model: Simulation) -> History:
        faster = model.settled.flow.speed / speed  # in a channel
        confined = (
            inflow if faster == 1 else inflow * faster + np.outer(stream * (1 - faster), [0, 1])
        )
        return model.run(confined, interval, dt, stride, samples)

    others = (
        [Simulation(solver, speed, omega, rigid=True)]
        if solver.blade or case.passive_pitch or case.flap
        else []
    )
    histories = side_by_side(run, [simulation, *others], True)
    history, stiff = histories[0], histories[-1]
    if not (np.isfinite(history.totals).all() and np.abs(history.totals[..., 3]).max() < 3):
        raise InputError(
            "the motion grew without bound: the blade flutters or diverges, or sea.time_step is too long"
        )
    length = rotor.tip_radius - rotor.hub_radius
    series, rigid = (_series(h.totals[lead:], omega, length) for h in (history, stiff))
    amplitudes = history.amplitudes[lead:]
    safety, unsafe = _safety(simulation, amplitudes, series)
    notes += [note for note in steady.warnings if "safety factor" not in note] + unsafe
    notes += ["At times sections work outside their polar's angles."] * history.outside_polar
    pitch = _pitch_checks(simulation, dt, series["pitch_deg"], notes)
    spectra = {}
    for name in ("thrust", "power", "root_moment"):
        window = 10 * max(
            sea.wave_period or 0.0, 2 * np.pi / max(abs(omega), abs(speed) / rotor.tip_radius)
        )
        spectra["hz"], spectra[name] = amplitude_spectrum(series[name], interval, window)
        spectra[f"rigid_{name}"] = base = amplitude_spectrum(rigid[name], interval, window)[1]
        spectra[f"transfer_{name}"] = spectra[name] / np.where(
            base > 1e-3 * base.max(), base, np.nan
        )
    own = ("root_moment", "centre_of_effort", "centre_of_effort_from_thrust")
    return UnsteadyPoint(
        flow_speed=speed,
        rpm=omega / RPM,
        converged=simulation.settled.found.status == CONVERGED,
        time_step=dt,
        **{
            name: statistics(series[name])
            for name in ("thrust", "power", *own, "tip_twist_deg", "pitch_deg")
        },
        equivalent_root_moment=equivalent_load(series["root_moment"], exponent, sea.duration),
        blades=tuple(
            {n: statistics(series[n + f"_{b + 1}" * bool(b)]) for n in own}
            for b in range(rotor.blades)
        ),
        rigid={name: statistics(rigid[name]) for name in ("thrust", "power", "root_moment")}
        | {"equivalent_root_moment": equivalent_load(rigid["root_moment"], exponent, sea.duration)},
        safety=safety,
        passive_pitch=pitch,
        spectra=spectra,
        warnings=tuple(notes),
        series={"time": time[lead:-1]}
        | series
        | {f"rigid_{n}": rigid[n] for n in ("thrust", "power", "root_moment")},
        _amplitudes=amplitudes,
        _simulation=simulation,
    )


def _series(totals: Floats, omega: float, length: float) -> dict[str, Floats]:
    force, torque, moment, twist, pitch = totals.T
    series = {
        "thrust": force.sum(axis=0),
        "power": omega * torque.sum(axis=0),
        "blade_force": force[0],
    }
    series |= {"tip_twist_deg": np.degrees(twist[0]), "pitch_deg": np.degrees(pitch[0])}
    for b in range(len(force)):
        suffix = f"_{b + 1}" * bool(b)
        series[f"root_moment{suffix}"] = moment[b]
        for name, share in (("", force[b]), ("_from_thrust", force.mean(axis=0))):
            series[f"centre_of_effort{name}{suffix}"] = (
                moment[b] / np.where(share, share, np.nan) / length
            )
    return series


def _safety(
    simulation: Simulation, amplitudes: Floats, series: dict[str, Floats]
) -> tuple[Safety, list[str]]:
    """The first blade's lowest factors, and the stresses in time where they are.

    Every element is checked at up to 200 instants: even ones, and the extremes of each load.
    """
    if not (simulation.blade and is_rated(simulation.blade.body.mesh)):
        return Safety(), []
    body, rows = simulation.blade.body, simulation.strain_rows()
    signals = np.column_stack([amplitudes[:, ::4], series["root_moment"], series["tip_twist_deg"]])
    even = np.linspace(0, len(amplitudes) - 1, 100).astype(int)
    picks = np.unique(np.concatenate([even, signals.argmax(axis=0), signals.argmin(axis=0)]))
    strains = np.tensordot(amplitudes[picks], rows, (1, 2))
    worst = body.structure.failure.by_stack(
        strains[body.structure.failure.worst(strains)[:, 0].argmax()]
    )
    element = int(worst.value[0].argmax())
    history = body.mesh.stacks.subset(np.full(len(amplitudes), element)).ply_stresses(
        amplitudes @ rows[element].T
    )
    stress = history[:, worst.ply[0, element], worst.face[0, element]]
    series |= dict(zip(("sigma1", "sigma2", "tau12"), stress.T))
    return assess(body, worst, None, None)


def _pitch_checks(
    simulation: Simulation, dt: float, pitch: Floats, notes: list[str]
) -> dict[str, Any] | None:
    if not simulation.spring:
        return None
    growth, settled = simulation.pitch_growth(dt), simulation.settled
    stopped = float(
        np.isclose(pitch[:, None], simulation.spring.stops_deg, atol=1e-6).any(axis=1).mean()
    )
    if growth >= 1:
        notes.append(
            "The pitch is dynamically unstable: without friction, a small disturbance grows."
        )
    if stopped:
        notes.append(f"The blade is on an end stop for {stopped:.1%} of the time.")
    return {
        "preload_deg": simulation.solver.preload_deg,
        "statically_stable": settled.pitch_stiffness > 0,
        "dynamically_stable": growth < 1 and settled.pitch_stiffness > 0,
        "share_on_stops": stopped,
    }
