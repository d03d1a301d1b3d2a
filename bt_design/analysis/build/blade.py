"""A flexible blade's loads, and its response to each of them."""

from copy import copy
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from bt_design.analysis.build.inputs import cone_of, materials_without, need_densities
from bt_design.analysis.build.structure import Structure
from bt_design.arrays import Floats
from bt_design.compiled import both
from bt_design.coupling.steady import Equilibrium
from bt_design.geometry.axis import outward
from bt_design.memory import need_memory, of_loads
from bt_design.structure.bent_blade import BentBlade
from bt_design.structure.body_loads import across_shaft, centrifugal_load, downward
from bt_design.structure.changes import MeshChange
from bt_design.structure.depth import still_water, turning_water
from bt_design.structure.gravity import Gravity, direction
from bt_design.structure.influence import Influence
from bt_design.structure.load_basis import BodyLoad, LoadBasis

if TYPE_CHECKING:
    from bt_design.coupling.blade_dynamics import ModalBlade


def body_loads(structure: Structure, density: float) -> list[BodyLoad]:
    """Every load that the flow does not set. One that the case turns off is zero."""
    case, options, fem = structure.case, structure.case.model, structure.fem
    spin = weight = np.zeros(fem.size)
    cone = cone_of(case)
    if options.centrifugal:
        need_densities(case, "the centrifugal load (model.centrifugal)")
        spin = centrifugal_load(fem.nodal_mass, structure.mesh.nodes, cone)
    if options.weight:
        need_densities(case, "the weight (model.weight)")
        weight = structure.volumes.submerged_load(
            density, downward(np.radians(options.azimuth_deg), cone)
        )
    spinning = partial(MeshChange.spin_load, cone=cone) if options.centrifugal else None
    pull = np.multiply.outer(fem.nodal_mass, across_shaft(cone)) if options.centrifugal else None
    loads = [
        BodyLoad(spin, lambda at: at.omega**2, nudged=spinning, per_movement=pull),
        BodyLoad(weight, lambda _: 1.0),
    ]
    if options.centrifugal and case.blade and case.blade.vent_radius is not None:
        loads.append(
            turning_water(structure.mesh, structure.sections, case.blade.vent_radius, cone)
        )
    pressed = np.full(len(structure.mesh.quads), float(options.loads == "pressure"))
    water = partial(still_water, structure.mesh, structure.sections, structure.volumes.sealed)
    return [
        *loads,
        water(pressed, lambda at: at.hub_depth),
        water(pressed * (structure.mesh.centres @ outward(cone)), lambda at: at.dip),
    ]


def _warp(structure: Structure) -> list[BodyLoad]:
    """The warp as a load with no force, so that it reaches the flow wherever a body load does."""
    if (swollen := structure.swollen) is None:
        return []
    return [BodyLoad(np.zeros(structure.fem.size), lambda _: 1.0, warp=swollen.displacement)]


def _gravity(structure: Structure) -> Gravity:
    """The weight and buoyancy at any azimuth. They are zero if a density is missing."""
    case, volumes, nodal = structure.case, structure.volumes, np.zeros((structure.fem.size, 4))
    if not materials_without(case, "density"):
        for k, azimuth in enumerate((np.pi, np.pi / 2)):
            down = downward(azimuth, cone_of(case))
            nodal[:, k] = volumes.submerged_load(0.0, down)
            nodal[:, k + 2] = volumes.submerged_load(1.0, down) - nodal[:, k]
    held = case.model.weight * direction(np.radians(case.model.azimuth_deg))
    return Gravity(
        structure.fem,
        nodal,
        held,
        volumes.sealed and case.model.loads == "pressure" and bool(case.sea),
    )


class FlexibleBlade:
    """A structure with its unit loads solved."""

    def __init__(self, structure: Structure, radius: Floats, density: float) -> None:
        self.structure, self.all_round, self.weighed = structure, False, structure.case.model.weight
        pressed = structure.loft if structure.case.model.loads == "pressure" else None

        def basis() -> LoadBasis:
            loads = [*body_loads(structure, density), *_warp(structure)]
            return LoadBasis(structure.mesh, structure.sections, radius, loads, pressed)

        apart = len(structure.mesh.quads) > 1500 and not structure.swollen
        self.basis, _ = both(basis, lambda: structure.fem.factors, apart)
        need_memory(
            of_loads(structure.fem.size, self.basis.size),
            "mesh: the unit loads",
            "lower mesh.flow_stations, chordwise or spanwise",
        )
        self.influence = Influence(structure.fem, structure.sections, self.basis)

    def for_load_cases(self, residual_factor: float, weighed: bool) -> "FlexibleBlade":
        """The same blade, checked all round the sweep and with a multiple of any residual stress."""
        _ = self.gravity
        blade = copy(self)
        blade.structure = self.structure.with_residual_factor(residual_factor)
        blade.all_round, blade.weighed = True, weighed
        return blade

    @cached_property
    def gravity(self) -> Gravity:
        """Its weight and buoyancy round the sweep."""
        return _gravity(self.structure)

    def amplitudes(self, state: Equilibrium) -> Floats:
        """Those of the unit loads in a steady state."""
        return self.basis.amplitudes(self.basis.of_flow(state.loads[-1]), state.flow)

    @cached_property
    def feels_depth(self) -> bool:
        """Whether still water strains it, or crushes the foam in its walls."""
        soft = self.structure.mesh.stacks.soft.any()
        return self.structure.case.model.loads == "pressure" and (
            self.structure.volumes.sealed or bool(soft)
        )

    def has_loads_of(self, structure: Structure, density: float) -> bool:
        """Whether the same blade in other water or another case has the same unit loads."""
        if bool(structure.case.sea) != bool(self.structure.case.sea):
            return False
        pairs = zip(self.basis.body_loads, body_loads(structure, density))
        return all(np.array_equal(own.nodal, other.nodal) for own, other in pairs)

    @cached_property
    def bending(self) -> BentBlade:
        """The blade at large deflection."""
        return BentBlade(self.influence)

    @cached_property
    def modal(self) -> "ModalBlade":
        """The blade with its lowest modes, for a run in time."""
        from bt_design.coupling.blade_dynamics import ModalBlade

        if not self.structure.fem.nodal_mass.any():
            need_densities(self.structure.case, "a run in time")
        damping = self.structure.case.model.damping_ratio
        flooded = self.structure.volumes.flooded
        return ModalBlade(self.influence, flooded, damping, self.gravity)
