"""A rotor stepped in time from a steady state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from bt_design.arrays import Flags, Floats
from bt_design.compiled import side_by_side
from bt_design.coupling.blade_dynamics import ModalBlade, blade_dynamics
from bt_design.coupling.blade_elements import blade_elements
from bt_design.coupling.section_steps import blocks_of
from bt_design.coupling.spring import Spring
from bt_design.coupling.steady import Equilibrium
from bt_design.coupling.unsteady import (
    DIP,
    HEAD,
    PITCH,
    SIDE,
    SURROUNDINGS,
    TOTALS,
    Samples,
    march,
    workspace,
)
from bt_design.hydro.rotor import Rotor


@dataclass(frozen=True, eq=False)
class History:
    """The samples of one run."""

    totals: Floats  # (samples, blades, TOTALS)
    loads: Floats  # (samples, kinds, loads), as Dynamics orders them
    modal: Floats  # (samples, kinds, modes): each mode's part beyond its static one
    outside_polar: bool
    tips: Floats  # (samples, blades, ends, 3) the movement of each tip's chord, if it was asked for
    suction: Floats  # (samples, blades, radii, [speed, Cpmin]), likewise

    def at(self, samples: Flags | slice) -> "History":
        """Some of the samples."""
        return History(
            self.totals[samples],
            self.loads[samples],
            self.modal[samples],
            self.outside_polar,
            self.tips[samples],
            self.suction[samples],
        )


@dataclass(frozen=True, eq=False)
class Marches:
    """A run that is ready: each blade's march, and what makes a history once they are done."""

    blades: list[Callable[[], int]]
    history: Callable[[bool], History]


def run_together(runs: Sequence[Marches]) -> list[History]:
    """March every blade of some runs, on whichever thread is free. Give the slowest run first."""
    blades = [blade for run in runs for blade in run.blades]
    outside = dict(zip(blades, side_by_side(lambda blade: blade(), blades, len(blades) > 1)))
    return [run.history(any(outside[blade] for blade in run.blades)) for run in runs]


class Simulation:
    """A rotor about one steady state. Without a blade, a spring or flaps in its flow it is rigid.

    `steady` holds the state of the blades that pitch, and then of any that do not. `rotor` is at
    its set pitch, and its first `pitching` blades are on the spring. Gravity turns round a flexible
    blade that is `weighed`. The first blade is at `azimuth` at time 0. If that is None it is on top,
    and stands for a blade at any azimuth.
    """

    def __init__(
        self,
        rotor: Rotor,
        steady: Sequence[Equilibrium],
        blade: ModalBlade | None = None,
        spring: Spring | None = None,
        pitching: int = 0,
        beddoes: bool = False,
        weighed: bool = False,
        azimuth: float | None = None,
    ) -> None:
        self.rotor, self.blade, self.spring = rotor, blade, spring
        self.steady, self._held, self.omega = steady[0], steady[-1], steady[0].flow.omega
        self._pitching = np.arange(rotor.blades) < pitching
        self.kinds = [0, rotor.blades - 1][: len(steady)]  # the blades that stand for the rest
        self.elements = blade_elements(self.steady)._replace(angle=rotor.angle, beddoes=beddoes)
        self.weighed, self.azimuth = weighed, azimuth
        self._dynamics = blade_dynamics(self.steady, blade, spring, self._pitching, weighed)

    @property
    def wake_time(self) -> float:
        """The time constant of the slowest lag."""
        return float(self.elements.wake_times[0, 0])

    def default_step(self) -> float:
        """A third of a chord of travel at the fastest section, and no more than 3° of rotation."""
        speed = np.hypot(self.steady.flow.speed, self.omega * self.rotor.radius)
        passing = (self.rotor.chord / speed)[self.rotor.loaded].min()
        return float(min(passing / 3, 0.05 / max(abs(self.omega), 1e-9)))

    def run(
        self,
        inflow: Floats,
        inflow_step: float,
        dt: float,
        stride: int,
        samples: int,
        nudge: float = 0.0,
    ) -> History:
        """Step through an inflow, with all blades at the hub's depth."""
        return run_together([self.marches(inflow, inflow_step, dt, stride, samples, nudge)])[0]

    def marches(
        self,
        inflow: Floats,
        inflow_step: float,
        dt: float,
        stride: int,
        samples: int,
        nudge: float = 0.0,
        start_time: float | None = None,
        tips: bool = False,
        heads: Floats | None = None,
        suction: bool = False,
    ) -> Marches:
        """Make ready to step through an inflow. A `nudge` of pitch also frees the blades of friction.

        Without a `start_time`, all blades stay at the hub's depth.
        `heads` is the waves' pressure, as `march` takes it. No blade affects another, so the inflow
        may be that of the first alone.
        """
        d, blades = self._dynamics, inflow.shape[1]
        heads = np.zeros((len(inflow), blades, 2)) if heads is None else heads
        if nudge:
            d = d._replace(friction=np.where(self._pitching, 0.0, np.inf))
        starts = (self._start(self.steady if free else self._held) for free in self._pitching)
        mean, blocks, loads = (np.array(part[:blades]) for part in zip(*starts))
        mean[:, -1] += nudge * self._pitching[:blades]
        start, first = mean.copy(), (self.azimuth or 0.0) + self.omega * (start_time or 0.0)
        if start_time is not None:  # so that no sudden load sets the blade ringing
            azimuth = first + 2 * np.pi * np.arange(blades) / blades
            around = np.column_stack([-np.cos(azimuth), np.sin(azimuth), heads[0]])
            start[:, :-1] += around @ d.work[:-1, DIP:].T / d.stiffness[:-1]
        inverse = np.linalg.inv(
            (1.5 / dt) ** 2 * d.mass + np.diag(1.5 / dt * d.damping + d.stiffness)
        )
        totals = np.zeros((samples, blades, len(TOTALS)))
        record = np.zeros((samples, len(self.kinds), loads.shape[1] + start.shape[1]))
        sweep = np.array([first, self.omega, start_time is not None])
        at_rest, probes = (
            self._tip_probes(record.shape[2])
            if tips
            else (np.zeros(0), np.zeros((0, record.shape[2])))
        )
        probed = np.zeros((samples, blades, len(probes)))
        sucked = np.zeros((samples, blades, suction * len(self.rotor.radius), 2))
        out = Samples(totals, record, probes, probed, sucked)
        shared = self.elements, d, inflow, heads, inflow_step, dt, stride, sweep, inverse, out

        def step_blade(b: int) -> int:
            own = workspace(start[b], blocks[b], loads[b], len(self.rotor.radius))
            return march(*shared, b, mean[b], own)

        def history(outside: bool) -> History:
            moved = (probed + at_rest).reshape(samples, blades, len(probes) // 3, 3)
            return History(totals, *self._split(record), outside, moved, sucked)

        return Marches([partial(step_blade, b) for b in range(blades)], history)

    def amplitudes(self, history: History, kind: int) -> Floats:
        """One kind of blade's (samples, amplitudes), as a ModalBlade takes them."""
        return self._amplitudes(history.loads[:, kind], history.modal[:, kind])

    def measured(self, history: History, kind: int, law: Floats) -> Floats:
        """Those amplitudes times the transpose of a law (figures, amplitudes), without forming them."""
        loads, modal = history.loads[:, kind], history.modal[:, kind]
        size = loads.shape[1]
        units = self._amplitudes(np.eye(size + 1, size), np.zeros((size + 1, modal.shape[1])))
        gain = (units[:-1] - units[-1]) @ law.T
        return law @ units[-1] + loads @ gain + modal @ law[:, -modal.shape[1] :].T

    def turned(self, history: History, kind: int, azimuth: float) -> Floats:
        """The same, with the weight and the depth of one azimuth."""
        loads = history.loads[:, kind].copy()
        loads[:, [DIP, SIDE]] = -np.cos(azimuth), np.sin(azimuth)
        return self._amplitudes(loads, history.modal[:, kind])

    def at_slack(self, azimuth: Floats) -> Floats:
        """The amplitudes of a blade that stands in still water at each of some azimuths."""
        assert self.blade is not None
        level, gain = self.blade.static_law(replace(self.steady.flow, omega=0.0), self.weighed)
        static = level + np.column_stack([-np.cos(azimuth), np.sin(azimuth)]) @ gain[:HEAD]
        return np.pad(static, ((0, 0), (0, len(self.blade.rates))))

    def _amplitudes(self, loads: Floats, modal: Floats) -> Floats:
        assert self.blade is not None
        level, gain = self.blade.static_law(self.steady.flow, self.weighed)
        static = level + loads[:, DIP:] @ gain
        static[:, self.blade.influence.basis.flow] = loads[:, :DIP]
        return np.hstack([static, modal])

    def _split(self, record: Floats) -> tuple[Floats, Floats]:
        """The loads in a record, and each mode's part beyond its static one."""
        d = self._dynamics
        loads, coordinates = np.split(record, [d.work.shape[1]], axis=-1)
        static = d.work.T / d.stiffness
        with np.errstate(all="ignore"):  # a motion that grew without bound is cut short later
            dynamic = coordinates - (loads.swapaxes(0, -2) @ static).swapaxes(0, -2)
        return loads, (dynamic - d.steady / d.stiffness)[..., :-1]

    def _tip_probes(self, size: int) -> tuple[Floats, Floats]:
        """The movement of the ends of the tip for an empty record, and for each unit of its values."""
        moved = np.zeros((6, size + 1))
        if blade := self.blade:
            edges = blade.influence.sections.edges
            per_amplitude = blade.read_shape(lambda shapes: np.array(edges(shapes))[:, -1])
            units = self._amplitudes(*self._split(np.eye(size + 1, size)))
            moved = per_amplitude.reshape(6, -1) @ units.T
        return moved[:, -1], np.ascontiguousarray(moved[:, :-1] - moved[:, -1:])

    def pitch_growth(self, dt: float) -> float:
        """How much a small pitch disturbance has grown after five wake times in steady flow."""
        flow, steps = self.steady.flow, min(int(5 * self.wake_time / dt), 50_000)
        inflow = np.empty((2, 1, len(self.rotor.radius), 2))
        inflow[...] = np.mean(flow.free_stream, axis=1).T
        first, second = (
            self.run(inflow, 1.0, dt, 1, steps, nudge).totals[:, 0, PITCH] for nudge in (1e-3, 2e-3)
        )
        swing = max(np.abs(second - first)[-steps // 5 :].max(), np.ptp(first[-steps // 20 :]) / 10)
        return float(np.nan_to_num(swing / 1e-3, nan=np.inf))

    def _start(self, steady: Equilibrium) -> tuple[Floats, Floats, Floats]:
        """A blade's coordinates, its blocks of sections and its loads."""
        flow, sections, d = steady.flow, steady.sections, self._dynamics
        own = (
            self.blade.influence.basis.of_flow(steady.loads[-1])
            if self.blade
            else steady.loads[-1, :3].ravel()
        )
        loads = np.pad(own, (0, len(SURROUNDINGS)))
        coordinates = np.append(
            ((d.work @ loads + d.steady) / d.stiffness)[:-1], steady.spring.pitch
        )
        u, v = (flow.mean(sections.speed * f(sections.inflow))[0] for f in (np.sin, np.cos))
        flap = 0 * u if sections.flap is None else flow.mean(sections.flap)[0]
        axial, sweep = np.mean(flow.free_stream, axis=1)
        induced = np.array([axial - u, v - sweep])
        return coordinates, blocks_of(self.elements, d.inviscid_lift, induced, flap), loads
