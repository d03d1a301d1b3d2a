"""The static bend test."""

import numpy as np

from bt_design.analysis.body import Body
from bt_design.analysis.results import BendResult, BendSpan
from bt_design.analysis.safety import is_rated, range_warnings, safety_of, safety_warnings
from bt_design.arrays import Floats, midpoints, unit
from bt_design.composites.failure import Exposure
from bt_design.errors import InputError
from bt_design.formats.case import need
from bt_design.formats.schema.structure import BendTest


def applied_loads(body: Body) -> Floats:
    """The nodal loads of the case's bend test."""
    test: BendTest = need(body.case, "bend_test", "a bend test")
    sections, slack = body.sections, 1e-9 * body.length
    total = np.zeros(body.structure.size)
    for index, load in enumerate(test.loads):
        key = f"bend_test.loads.{index}"
        if not sections.z[0] - slack <= load.position <= sections.z[-1] + slack:
            raise InputError(
                f"{key}.position: {load.position:g} is outside the span, "
                f"{sections.z[0]:g} to {sections.z[-1]:g} m"
            )
        force = load.force * unit(np.array(load.direction))
        torque = np.array([0.0, 0.0, -load.torque])  # feathering is a turn about −z
        point = np.array([0.0, 0.0, load.position])
        if load.chord is not None:
            point = sections.chord_point(load.position, load.chord)
        if body.case.plate:
            if not 0 <= (load.chord or 0) <= 1:
                raise InputError(f"{key}.chord: must lie on the plate, from 0 to 1")
            total += sections.point_load(point, force)
            force = np.zeros(3)
        total += sections.section_load(point, force, torque)
    return total


def bend(body: Body) -> BendResult:
    """Load the body as its case says."""
    structure, least = body.structure, body.case.model.min_safety
    loads = applied_loads(body)
    displacement = structure.solve(loads)
    strain = structure.strains(displacement)
    exposure = structure.failure.by_stack(strain)
    safety = safety_of(body.mesh, exposure, least)
    span = _along_span(body, displacement, strain, exposure)
    moved = np.linalg.norm(displacement.reshape(-1, 6)[:, :3], axis=1).max()
    warnings = [*body.notes, *safety_warnings(safety, least)]
    warnings += range_warnings(moved, body.length, np.abs(span.twist_deg).max())
    return BendResult(
        tip_deflection_le=float(span.deflection_le[-1]),
        tip_deflection_te=float(span.deflection_te[-1]),
        tip_twist_deg=float(span.twist_deg[-1]),
        converged=True,
        reaction=_reaction(body, structure.internal_forces(displacement) - loads),
        safety=safety,
        span=span,
        warnings=tuple(warnings),
        _displacement=displacement,
        _strain=strain,
    )


def _reaction(body: Body, forces: Floats) -> Floats:
    held = body.mesh.fixed.any(axis=1)
    forces = forces.reshape(-1, 6)[held]
    arms = body.mesh.nodes[held] - [0.0, 0.0, body.sections.z[0]]
    return np.append(forces[:, :3].sum(0), (forces[:, 3:] + np.cross(arms, forces[:, :3])).sum(0))


def _along_span(body: Body, displacement: Floats, strain: Floats, exposure: Exposure) -> BendSpan:
    z, mesh = body.sections.z, body.mesh
    position = np.concatenate([z[:1], midpoints(z), z[-1:]])
    row = np.clip(np.searchsorted(z, mesh.centres[:, 2]) - 1, 0, len(z) - 2)

    def largest(values: Floats) -> Floats:
        rows = np.full(len(z) - 1, np.nan)
        np.fmax.at(rows, row, values)
        return np.pad(rows, 1, mode="edge")

    def lowest_factor(criterion: int) -> Floats:
        with np.errstate(divide="ignore"):
            return 1 / largest(exposure.value[criterion]) * (1.0 if is_rated(mesh) else np.nan)

    leading, trailing = body.sections.edges(displacement)
    stress = np.abs(mesh.stacks.ply_stresses(strain)).max(axis=(1, 2))
    return BendSpan(
        position,
        np.interp(position, z, np.degrees(body.sections.twist(displacement))),
        np.interp(position, z, leading[:, 0]),
        np.interp(position, z, trailing[:, 0]),
        lowest_factor(0),
        lowest_factor(1),
        *map(largest, stress.T),
    )
