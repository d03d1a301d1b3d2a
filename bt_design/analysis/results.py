"""Result records. Their fields are also the keys of the JSON output."""

from dataclasses import dataclass, field

from bt_design.arrays import Floats


@dataclass(frozen=True)
class Place:
    """Where a safety factor is lowest: the centre of an element, on one face of one ply."""

    position: float  # along the span
    chord_fraction: float | None
    region: str
    ply: str  # its key in the case
    face: str  # "outer" (toward the first ply) or "inner"
    mode: str

    def __str__(self) -> str:
        chord = "" if self.chord_fraction is None else f", {self.chord_fraction:.0%} of the chord"
        return (
            f"at {self.position:.4g} m{chord}, {self.region}, {self.face} face of {self.ply}, "
            f"in {self.mode}"
        )


@dataclass(frozen=True)
class Safety:
    """Multiples of the load at which the first ply fails: infinite unloaded, None unchecked."""

    tsai_hill: float | None = None
    max_stress: float | None = None
    max_strain: float | None = None
    tsai_wu: float | None = None
    tsai_hill_index: float | None = None
    tsai_hill_at: Place | None = None
    max_stress_at: Place | None = None
    low: bool = False  # a factor is under model.min_safety


@dataclass(frozen=True)
class Iteration:
    """One pass through the flow and the structure."""

    change: float
    tsai_hill: float | None
    max_stress: float | None


@dataclass(frozen=True)
class RigidLoads:
    """The same rotor with blades that do not deform."""

    thrust: float
    torque: float
    power: float
    root_moment: float


@dataclass(frozen=True, eq=False)
class FlowSpan:
    """Values at the radii where the flow is solved. Loads are per length of one blade."""

    position: Floats
    twist_deg: Floats  # induced
    alpha_deg: Floats
    reynolds: Floats
    cl: Floats
    cd: Floats
    normal_force: Floats
    tangential_force: Floats
    rigid_normal_force: Floats
    rigid_tangential_force: Floats


@dataclass(frozen=True, eq=False)
class Point:
    """A rotor at one operating point. Ratios to a zero flow speed are None."""

    flow_speed: float
    rpm: float
    tsr: float | None
    thrust: float
    torque: float
    power: float
    cp: float | None
    ct: float | None
    converged: bool
    status: str  # "converged", "diverged" or "not converged"
    root_moment: float
    tip_twist_deg: float
    tip_deflection: float
    iterations: int
    rigid: RigidLoads
    safety: Safety
    history: tuple[Iteration, ...]
    span: FlowSpan = field(repr=False)
    warnings: tuple[str, ...]
    _amplitudes: Floats | None = field(default=None, repr=False)  # of the blade's unit loads


@dataclass(frozen=True, eq=False)
class BendSpan:
    """Values at the clamp, the middle of each row of elements, and the tip."""

    position: Floats
    twist_deg: Floats
    deflection_le: Floats
    deflection_te: Floats
    tsai_hill: Floats  # the lowest round the section
    max_stress: Floats
    sigma1: Floats  # the largest magnitude round the section
    sigma2: Floats
    tau12: Floats


@dataclass(frozen=True, eq=False)
class BendResult:
    """A static test. Deflections are downstream."""

    tip_deflection_le: float
    tip_deflection_te: float
    tip_twist_deg: float
    converged: bool
    reaction: Floats  # force, then moment about the span axis at the clamp
    safety: Safety
    span: BendSpan = field(repr=False)
    warnings: tuple[str, ...]
    _displacement: Floats = field(repr=False)
    _strain: Floats = field(repr=False)
