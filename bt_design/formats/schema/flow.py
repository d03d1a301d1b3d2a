"""Tables that describe the rotor and its flow."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bt_design import limits
from bt_design.records import (
    Count,
    Degrees,
    NotNegative,
    OneOrMany,
    Positive,
    Record,
    Switch,
    as_tuple,
)

Speed = Annotated[float, Field(strict=True, ge=-1e3, le=1e3)]
Rate = Annotated[float, Field(strict=True, ge=-1e5, le=1e5)]


class Fluid(Record):
    """Density and dynamic viscosity."""

    density: Annotated[float, Field(strict=True, gt=0, le=1e5)]
    viscosity: Positive = 1e-3

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.viscosity / self.density < 1e-8:
            raise ValueError(f"a viscosity of {self.viscosity:g} looks kinematic; give it in Pa s")
        return self


class Airfoil(Record):
    """A section's shape and polars: files, or names that ship with the package."""

    shape: str | None = None
    polar: OneOrMany[str] | None = None
    reynolds: OneOrMany[Positive] | None = None
    columns: tuple[Literal["alpha", "cl", "cd", "cm", "cpmin", "reynolds", "skip"], ...] = ()
    angle_unit: Literal["deg", "rad"] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.reynolds and len(as_tuple(self.reynolds)) != len(as_tuple(self.polar)):
            raise ValueError("reynolds needs one value for each polar file")
        if self.columns and not {"alpha", "cl", "cd"} <= set(self.columns):
            raise ValueError("columns must include alpha, cl and cd")
        return self


class Rotor(Record):
    """The hub and the blades' setting."""

    blades: Annotated[int, Field(strict=True, ge=1, le=100)]
    hub_radius: NotNegative
    pitch_deg: Degrees = 0.0


class Operation(Record):
    """Operating points: every combination, with the flow speed outermost."""

    flow_speed: OneOrMany[Speed]
    tsr: OneOrMany[Rate] | None = None
    rpm: OneOrMany[Rate] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.tsr is None) == (self.rpm is None):
            raise ValueError("give either tsr or rpm")
        count = len(as_tuple(self.flow_speed)) * len(as_tuple(self.tsr) + as_tuple(self.rpm))
        if count > limits.OPERATING_POINTS:
            raise ValueError(f"makes {count:,} points; the limit is {limits.OPERATING_POINTS:,}")
        return self


class Options(Record):
    """What the model includes, and when it is satisfied."""

    pitching_moment: Switch = True
    centrifugal: Switch = True
    weight: Switch = False
    azimuth_deg: Degrees = 90.0
    buckling: Switch = False
    min_safety: NotNegative = 1.3
    tolerance: Annotated[float, Field(strict=True, ge=1e-12, le=0.1)] = 5e-4
    max_iterations: Annotated[Count, Field(le=1000)] = 60


class Sea(Record):
    """The water that the rotor stands in."""

    depth: Positive
    hub_height: Positive
    shear_exponent: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.0
    turbulence_intensity: Annotated[float, Field(strict=True, ge=0, le=0.5)] = 0.0
    turbulence_length: Positive | None = None
    wave_height: NotNegative = 0.0
    wave_period: Positive | None = None
    wave_direction_deg: Degrees = 0.0
    duration: Positive = 600.0
    seed: Annotated[int, Field(strict=True, ge=0)] = 0
