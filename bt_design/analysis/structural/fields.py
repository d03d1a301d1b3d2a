"""A loaded structure as arrays over its nodes and shells."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from bt_design.arrays import Floats, Ints
from bt_design.errors import InputError, located
from bt_design.result import Result

if TYPE_CHECKING:
    from bt_design.analysis.build.structure import Structure
    from bt_design.case.case import Case
    from bt_design.structure.strength.check import Loaded


@dataclass(frozen=True, eq=False)
class Fields(Result):
    """The mesh of a loaded structure, with its movement, ply stresses and safety factors.

    It is the `fields` of a `SteadyPoint` or a `BendResult`. A rotor's blade is at the depth of the hub.
    If only some blades pitch it is one of those, and the point's `safety` may be that of another.

    Attributes
    ----------
    nodes, shells
        The unloaded nodes (nodes, 3) in m, and the four nodes of each shell (shells, 4).
    displacement, rotation
        What the load does to each node (nodes, 3), in m and in radians.
    warp
        With [cure], the movement from the mould without any load (nodes, 3). It adds to `displacement`.
    region, thickness, twist_deg
        The name of each shell's wall, its thickness in m, and its section's twist under the load.
        Unlike a point's `tip_twist_deg`, that leaves out the warp.
    plies, ply_materials
        Each ply's key in the case, and the name of its material. A fabric has a ply for each direction.
    ply_thickness, ply_angle_deg
        (shells, plies). The thickness is zero where a shell lacks the ply.
    stress
        σ1, σ2 and τ12 in Pa, as (shells, plies, faces, 3), with face 0 the outer one. It is NaN where
        a shell lacks the ply. It is the stress that the safety factors use, so it is averaged beside
        stress raisers and includes any residual stress. A shell on the edge of a laminate is read in
        its middle or on that edge, whichever has the lower Tsai-Hill factor.
    factors
        Each shell's lowest safety factor, for each check by its name in `Safety`. It is infinite where
        the check finds no load or does not apply. Buckling and the root bolts have no such map.
    converged
        Whether the result that they belong to did.
    """

    nodes: Floats
    shells: Ints
    displacement: Floats
    rotation: Floats
    warp: Floats | None
    region: NDArray[np.str_]
    thickness: Floats
    twist_deg: Floats
    plies: tuple[str, ...]
    ply_materials: tuple[str, ...]
    ply_thickness: Floats
    ply_angle_deg: Floats
    stress: Floats
    factors: dict[str, Floats]
    converged: bool
    _critical: tuple[Ints, Ints]  # the ply and face that set each shell's Tsai-Hill factor


def fields_of(
    structure: "Structure", displacement: Floats, state: "Loaded", large: bool, converged: bool
) -> Fields:
    """For a state of the structure and its nodal displacements, which may be `large`."""
    mesh, strength, moved = structure.mesh, structure.strength, displacement.reshape(-1, 6)
    reading, stacks = strength.read(state), mesh.stacks
    hill = reading.plies["tsai_hill"]
    critical = strength.points.worst_of_shells(hill.value)
    stress = strength.ply_stresses(reading.strain)[critical]
    stress[stacks.thickness == 0] = np.nan
    warp = structure.swollen.displacement if structure.swollen else None
    twist = structure.sections.twist(displacement, large)
    names = np.array(mesh.region_names or ("",))
    with np.errstate(divide="ignore"):
        factors = {name: 1 / own for name, own in strength.by_shell(state, reading).items()}
    return Fields(
        nodes=mesh.nodes.copy(),
        shells=mesh.quads.copy(),
        displacement=moved[:, :3].copy(),
        rotation=moved[:, 3:].copy(),
        warp=None if warp is None else warp.reshape(-1, 6)[:, :3].copy(),
        region=names[np.zeros(len(mesh.quads), int) if mesh.region is None else mesh.region],
        thickness=stacks.depth.copy(),
        twist_deg=np.interp(mesh.centres[:, 2], structure.sections.z, np.degrees(twist)),
        plies=tuple(lamina.name for lamina in mesh.laminae),
        ply_materials=tuple(lamina.material_name for lamina in mesh.laminae),
        ply_thickness=stacks.thickness.copy(),
        ply_angle_deg=np.degrees(stacks.angles),
        stress=stress,
        factors=factors,
        converged=converged,
        _critical=(hill.ply[critical], hill.face[critical]),
    )


class Origin:
    """The way back from a result to the structure or the blade that gave it.

    A script may keep thousands of results, so none keeps a factorised model alive. Once the model has
    gone, or in another process, it is built again from the case.
    """

    def __init__(self, case: "Case", built: Any, build: Callable[["Case"], Any]) -> None:
        self.case, self._build, self._marks = case, build, _marks(built)
        self._built: weakref.ref[Any] | None = weakref.ref(built)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_built": None}

    def built(self) -> Any:
        """The structure or blade, as it was."""
        built = self._built() if self._built else None
        if built is None:
            with located(self.case._source):
                built = self._build(self.case)
                if not np.allclose(_marks(built), self._marks, rtol=1e-10, atol=0):
                    raise InputError("a file that the case reads has changed; solve it again")
            self._built = weakref.ref(built)
        return built


def _marks(built: Any) -> Any:
    return getattr(built, "structure", built).mesh.marks


def need_origin(origin: Origin | None) -> Origin:
    """That of a result whose mesh is asked for."""
    if origin is None:
        raise InputError(
            "this result has no mesh: its blade is rigid, or it was loaded from JSON, which holds none"
        )
    return origin
