"""Rotors stepped through one sea, before any check is made on them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bt_design import limits
from bt_design.analysis.steady.solver import SteadySolver
from bt_design.analysis.unsteady.sea import hub_current, inflow_of, record_of
from bt_design.arrays import Floats
from bt_design.case.case import need
from bt_design.case.flow import Sea
from bt_design.coupling.simulation import History, Marches, Simulation, run_together
from bt_design.coupling.steady import CONVERGED
from bt_design.coupling.unsteady import TWIST
from bt_design.errors import InputError
from bt_design.hydro.inflow.at_blades import Inflow, sped_up
from bt_design.memory import need_memory
from bt_design.warning import CodedWarning, warn_if

_FEWEST_CYCLES = 10
_A_SECTION_SAMPLE, _A_LOAD_SAMPLE = 70, 150  # bytes at each time and radius, roughly


@dataclass(frozen=True, eq=False)
class Run:
    """The samples of a run from time zero, for as long as its motion stays bounded."""

    speed: float
    simulation: Simulation
    history: History
    others: list[tuple[float, Floats]]  # the rate and totals of the rigid rotor and the baseline
    heads: Floats  # the waves' pressure on each blade, as Inflow.heads gives it
    time: Floats
    step: float
    converged: bool
    warnings: list[CodedWarning]


def operating_states(
    solver: SteadySolver, compare: bool, weighed: bool = False, azimuth: float | None = None
) -> Iterator[tuple[float, list[Simulation]]]:
    """Each point's flow speed, with the case's rotor, the rigid one and the baseline.

    One that is like the last is the same object, and all are unless told to `compare`.
    A rotor that turns may be `weighed` without model.weight. The first blade starts at any `azimuth`.
    """
    case, rotor = solver.case, solver.turbine.rotor
    operation = need(case, "operation", "an unsteady run")
    points, beddoes = solver.turbine.points(operation), case.model.section_lag == "beddoes"
    if any(abs(speed) < 1e-3 for speed, _ in points):
        raise InputError("operation.flow_speed: an unsteady run needs a current")
    pitching = (case.passive_pitch.blades or rotor.blades) if case.passive_pitch else 0
    blade = solver.blade.modal if solver.blade else None

    def stiff(of: SteadySolver, speed: float, omega: float) -> Simulation:
        state = of.equilibrium(speed, of.rate(operation, speed, omega, rigid=True), rigid=True)
        return Simulation(of.turbine.rotor, [state], beddoes=beddoes, azimuth=azimuth)

    for speed, omega in points:
        steady = [state for _, state in solver.blades(speed, solver.rate(operation, speed, omega))]
        heavy = bool(solver.blade and solver.blade.weighed) or (weighed and omega != 0)
        own = rigid = Simulation(
            rotor, steady, blade, solver.spring, pitching, beddoes, heavy, azimuth
        )
        if compare and (blade or pitching or case.flap):
            rigid = stiff(solver, speed, omega)
        designed = compare and solver.baseline is not solver
        yield speed, [own, rigid, stiff(solver.baseline, speed, omega) if designed else rigid]


def run_in_sea(
    solver: SteadySolver,
    sea: Sea,
    speed: float,
    simulations: Sequence[Simulation],
    one_blade: bool = False,
) -> Run:
    """Run rotors through the same water. With `one_blade`, the first stands for all that are like it."""
    case, own = solver.case, simulations[0]
    of_file = list[CodedWarning]()
    record, one_blade = record_of(case, sea, of_file), one_blade and len(own.kinds) == 1
    inflow, warnings = inflow_of(sea, speed, own.rotor.tip_radius, record)
    inflow = replace(inflow, azimuth=own.azimuth or 0.0)
    time, stride = _times(sea, inflow, speed, simulations)
    interval, (current, of_record) = float(time[1] - time[0]), hub_current(record, speed, time)
    shown = {m.rotor: replace(m.rotor, blades=1) if one_blade else m.rotor for m in simulations}
    rates = dict.fromkeys((model.rotor, model.omega) for model in simulations)
    met = {(r, omega): inflow.at_blades(shown[r], omega, time, current) for r, omega in rates}
    heads = inflow.heads(shown[own.rotor], own.omega, time)
    watched = need(case, "rotor", "this").support_distance is not None and not one_blade

    def ready(model: Simulation) -> Marches:
        ratio = model.steady.flow.speed / speed
        water = sped_up(met[model.rotor, model.omega], model.rotor, model.omega, ratio)
        steps = interval, interval / stride, stride, len(time) - 1
        suction = model is own and solver.turbine.knows_cpmin and not one_blade
        return model.marches(
            water, *steps, start_time=time[0], tips=watched, heads=heads, suction=suction
        )

    distinct = list(dict.fromkeys(simulations))
    histories = dict(zip(distinct, run_together([ready(model) for model in distinct])))
    kept, unbounded = _bounded(time[:-1], histories[own].totals)
    history = histories[own].at(kept)
    warnings += of_file + of_record + unbounded + _record_warnings(sea, speed)
    warnings += warn_if(
        solver.blade and case.model.large_deflection,
        "large_deflection_left_out",
        "A run in time takes the blade as linear, whatever model.large_deflection says.",
    )
    warnings += warn_if(
        history.outside_polar,
        "outside_polar",
        "At times sections work outside their polar's angles.",
    )
    return Run(
        speed,
        own,
        history,
        [(model.omega, histories[model].totals[kept]) for model in simulations[1:]],
        heads[:-1][kept],
        time[:-1][kept],
        interval / stride,
        not unbounded and own.steady.status == CONVERGED,
        warnings,
    )


def _times(
    sea: Sea, inflow: Inflow, speed: float, simulations: Sequence[Simulation]
) -> tuple[Floats, int]:
    """When the water is sampled, and the steps to a sample. Times are negative while the start dies away."""
    rotor = simulations[0].rotor
    interval = min(inflow.interval(rotor, speed, s.omega) for s in simulations)
    stride = math.ceil(interval / (sea.time_step or min(s.default_step() for s in simulations)))
    lead = math.ceil(3 * simulations[0].wake_time / interval)
    samples = lead + int(sea.duration / interval) + 1
    most = limits.SECTION_SAMPLES / (rotor.blades * len(rotor.radius))
    if not lead + 16 < samples < most or stride > 1000:
        raise InputError(
            f"sea: its duration and time_step make {samples - lead:,} samples of {stride} steps; "
            "that is too few or too many"
        )
    size = (
        samples
        * len(rotor.radius)
        * (_A_SECTION_SAMPLE * rotor.blades + _A_LOAD_SAMPLE * bool(simulations[0].blade))
    )
    need_memory(
        size, f"sea: its {samples - lead:,} samples", "shorten sea.duration, and use more seeds"
    )
    return interval * (np.arange(samples + 1) - lead), stride


def _bounded(time: Floats, totals: Floats) -> tuple[slice, list[CodedWarning]]:
    """Which samples are kept, and a warning if the motion grew without bound."""
    twist = np.abs(totals[..., TWIST]).max(axis=1)
    bounded = np.logical_and.accumulate((twist < 1.5) & np.isfinite(totals).all((1, 2)))
    kept = slice(int((time < 0).sum()), int(bounded.sum()))
    if bounded.all():
        return kept, []
    kept = kept if kept.stop - kept.start > 16 else slice(max(kept.stop, 2))
    text = (
        f"Not converged: the motion grew without bound, and the series ends at {time[kept][-1]:.3g} s."
        " The blade flutters or diverges, or else sea.time_step is too long."
    )
    return kept, [CodedWarning("unbounded_motion", text)]


def _record_warnings(sea: Sea, speed: float) -> list[CodedWarning]:
    """A warning if the run is too short to stand for its sea."""
    waves = sea.wave_period if sea.wave_height else None
    eddies = sea.turbulence_length if sea.turbulence_intensity else None
    slowest = max(waves or 0.0, 2 * np.pi * (eddies or 0.0) / abs(speed))
    return warn_if(
        sea.duration < _FEWEST_CYCLES * slowest,
        "short_record",
        f"sea.duration holds fewer than {_FEWEST_CYCLES} of the waves or large eddies, which take "
        f"{slowest:.3g} s, so the statistics are uncertain.",
    )
