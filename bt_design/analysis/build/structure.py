"""The structure that a case describes, meshed and ready to load."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from bt_design.analysis.build.cure import (
    FreeBody,
    lacking_expansion,
    swelling_of,
    swells,
    warp_warnings,
)
from bt_design.analysis.build.inputs import check_size, loft_of, root_compliance
from bt_design.analysis.build.layup import layers_of, layup_of
from bt_design.analysis.build.outlines import Outlines
from bt_design.analysis.build.strengths import joints_of, reads_bonds, strength_warnings, unchecked
from bt_design.arrays import Floats
from bt_design.case.case import Case, ply_lists
from bt_design.case.plausibility.doubts import unit_warnings
from bt_design.errors import InputError, located
from bt_design.geometry.blade import mesh_blade, mesh_lines
from bt_design.geometry.columns import Guides
from bt_design.geometry.layup import Layer, plies_in
from bt_design.geometry.lines import Lines
from bt_design.geometry.loft import Loft
from bt_design.geometry.mesh import Mesh
from bt_design.geometry.plate import mesh_plate
from bt_design.geometry.ply_ends import ply_drops
from bt_design.geometry.spacing import across_plate, graded
from bt_design.geometry.stress_raisers import (
    CAP,
    CLAMP,
    LOAD,
    OPEN_TIP,
    PLY_DROP,
    WEB_END,
    StressRaiser,
    kinks,
    stress_raisers,
)
from bt_design.memo import remembered_last
from bt_design.structure.buoyancy import Volumes
from bt_design.structure.linear import FiniteElementModel
from bt_design.structure.section_map import SectionMap
from bt_design.structure.strength.strength import Strength
from bt_design.structure.warp import Swollen
from bt_design.warning import CodedWarning


@remembered_last
def _section_map(mesh: Mesh) -> SectionMap:
    return SectionMap(mesh)


def is_flexible(case: Case) -> bool:
    """Whether the case has anything to mesh."""
    return any(plies for _, plies in ply_lists(case))


class Structure:
    """A blade, a plate or the user's own mesh, whose cells may be split in four `splits` times.

    A rotor's blade is graded toward the loads of its bend test only if it is `tested`. It keeps the
    rows and columns of a `near` design, if they can be moved to fit.
    """

    def __init__(
        self, case: Case, tested: bool = False, splits: int = 0, near: Lines | None = None
    ) -> None:
        if not is_flexible(case):
            raise InputError("this needs a [plate], a [specimen], or a [blade] with plies")
        self.case, self._tested = case, tested or case.rotor is None
        self.loft: Loft | None = loft_of(case) if case.blade else None
        self.layup = layup_of(case, self.loft) if self.loft else None
        self.lines = (
            near.moved(self.loft, self.layup) if near and self.loft and self.layup else None
        )
        self.mesh, graded_toward = self._mesh(splits)
        self.raisers = tuple(raiser for raiser in graded_toward if raiser.kind != OPEN_TIP)
        self.fem = FiniteElementModel(self.mesh, backend=case.model.backend)
        self.sections = _section_map(self.mesh.bare)
        self.length = float(np.ptp(self.sections.z))
        laid = self.mesh.stacks.thickness.max(axis=0)
        first = np.cumsum([0, *(len(layer.laminae) for layer in self.mesh.layers)])
        left_out = [
            CodedWarning(
                "ply_left_out",
                f"{layer.name} covers no element, or finds no room, and is left out.",
            )
            for layer, ply in zip(self.mesh.layers, first)
            if not laid[ply]
        ]
        self._of_mesh = (*self.mesh.warnings, *left_out)
        self._free_body, self._residual_factor = FreeBody(self.fem), 1.0

    @cached_property
    def warnings(self) -> tuple[CodedWarning, ...]:
        """Those of the mesh, and of the units of the case that it now stands in."""
        return (*unit_warnings(self.case), *self.case._notes.warnings, *self._of_mesh)

    def with_case(self, case: Case) -> "Structure":
        """The same mesh and factors, in a case that may have another temperature or saturation."""
        same = swelling_of(case) == swelling_of(self.case)
        structure = copy(self) if same else self._without("swollen")
        structure.case = case
        vars(structure).pop("warnings", None)
        return structure

    def with_residual_factor(self, factor: float) -> "Structure":
        """The same mesh, factors and warp, whose checks take that multiple of the residual stress."""
        if self.swollen is None:
            return self
        _ = self._checks
        structure = self._without()
        structure._residual_factor = factor
        return structure

    def _without(self, *names: str) -> "Structure":
        """A copy that has forgotten some parts, and all that rests on the residual stress."""
        structure = copy(self)
        for name in (*names, "strength", "unchecked", "strength_warnings"):
            vars(structure).pop(name, None)
        return structure

    @cached_property
    def swollen(self) -> Swollen | None:
        """Its state without any load, if cure or moisture makes that differ from the mould."""
        return self._free_body.swollen(*swelling_of(self.case)) if swells(self.case) else None

    @property
    def is_rated(self) -> bool:
        """Whether any ply has strengths."""
        return bool(self._checks.plies.criteria)

    @cached_property
    def volumes(self) -> Volumes:
        """The water that it displaces and holds."""
        blade = self.case.blade
        sealed, centred = bool(blade and not blade.flooded), bool(blade and blade.surface == "mid")
        return Volumes(self.fem, self.sections, self.loft, sealed, centred)

    @cached_property
    def strength(self) -> Strength:
        """Every check that the case gives strengths for, on top of any residual stress."""
        if self.swollen is None:
            return self._checks
        return self._checks.on_top_of(self.swollen.times(self._residual_factor))

    @cached_property
    def _checks(self) -> Strength:
        return Strength(self.fem, self.raisers, joints_of(self.case.blade))

    @cached_property
    def unchecked(self) -> tuple[str, ...]:
        """The checks and strengths that the case leaves out."""
        return unchecked(self.case, self.strength)

    @cached_property
    def strength_warnings(self) -> tuple[CodedWarning, ...]:
        """What limits the checks that are made, and the warp."""
        warnings = lacking_expansion(self.case, self.fem)
        if self.swollen:
            warnings += warp_warnings(self.fem, self.sections, self.swollen)
        return (*strength_warnings(self.case, self.strength), *warnings)

    def _raisers(
        self,
        walls: Sequence[Sequence[Layer]],
        z: Floats,
        chord_at: Callable[[float], float],
        clamp_end: float | None = None,
    ) -> tuple[StressRaiser, ...]:
        case, blade, test = self.case, self.case.blade, self.case.bend_test
        webs, share = self.layup.webs if self.layup else (), case.model.averaging_length

        def length_at(radius: float) -> float:
            return share * chord_at(radius)

        spans = [(layers, (z[0], z[-1])) for layers in walls] + [(w.layers, w.span) for w in webs]
        places: dict[str, list[float]] = {
            CLAMP: [] if clamp_end is None else [clamp_end],
            PLY_DROP: [drop for wall in spans for drop in ply_drops(*wall, length_at)],
            WEB_END: [end for web in webs for end in web.span if z[0] < end],
            LOAD: [p.position for p in test.loads if not p.length] if test and self._tested else [],
            **(kinks(self.loft) if self.loft else {}),
        }
        if blade and not blade.core:
            closed = not blade.flooded or (
                blade.vent_radius is not None and blade.vent_radius < z[-1]
            )
            places[CAP if closed else OPEN_TIP] = [z[-1]]
        return stress_raisers(places, z[0], z[-1], length_at)

    def _mesh(self, splits: int) -> tuple[Mesh, tuple[StressRaiser, ...]]:
        case, size = self.case, self.case.mesh
        if case.specimen:
            from bt_design.analysis.build.specimen import mesh_specimen

            return mesh_specimen(case, case.specimen, self._raisers, splits)
        if plate := case.plate:
            whole = (0.0, plate.length)
            outlines = Outlines("plate", plate.width, whole, plate.plies)
            layers = layers_of(case, "plate.plies", plate.plies, whole, outlines)
            raisers = self._raisers([layers], np.array(whole), lambda _: plate.width)
            loads = case.bend_test.loads if case.bend_test else ()
            ys = [
                (p.position, ((0.5 if p.chord is None else p.chord) - 0.5) * plate.width)
                for p in loads
                if p.force and not p.length
            ]
            raisers = tuple(
                replace(r, across=tuple(y for z, y in ys if abs(z - r.z) < r.length / 10))
                for r in raisers
            )
            knots = [knot for layer in layers for knot in layer.knots]
            ends = [end for layer in layers for end in layer.span]
            z = graded(*whole, size.spanwise, raisers, dict.fromkeys(knots), ends)
            guides = Guides(z, np.full(len(z), plate.width), layers)
            x = guides.lines(across_plate(size.chordwise, guides))
            check_size((x.shape[2] - 1) * (len(z) - 1), plies_in(layers))
            with located("plate.plies"):
                mesh = mesh_plate(z, x, plate.width, layers)
            return replace(mesh, warnings=tuple(outlines.warnings)), raisers
        loft, layup = self.loft, self.layup
        assert loft is not None and layup is not None
        if self.lines is None:
            raisers = self._raisers(
                [layup.skin], loft.radius, lambda z: float(loft.chord_at(np.array(z)))
            )
            z, x = mesh_lines(
                loft, layup, size.chordwise, size.spanwise, raisers, reads_bonds(case.blade)
            )
            self.lines = Lines(z, x, raisers, loft, layup)
        z, x, raisers = self.lines.z, self.lines.x, self.lines.raisers
        shells = 2 * (len(z) - 1) * (x.shape[2] - 1)
        filled = size.core_layers * bool(case.blade and case.blade.core)
        in_flow = bool(case.rotor and case.fluid and not self._tested)
        check_size(shells, plies_in(layup.layers), filled, size.flow_stations * in_flow)
        with located("blade.plies"):
            mesh = mesh_blade(loft, layup, z, x, size.core_layers)
        return replace(mesh, root_compliance=root_compliance(case)), raisers
