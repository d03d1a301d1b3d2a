"""Large rotations with small strains: linear elements in frames that turn with them.

This is the element-independent corotational method (Felippa and Haugen 2005). Each element's
frame is the rotation that best fits its nodes, so it serves shells and solids alike.
"""

from dataclasses import dataclass

import numpy as np

from bt_design.arrays import Floats, skew


@dataclass(frozen=True, eq=False)
class Corotated:
    """Elements in a deformed state."""

    deformation: Floats  # what is left of each element's displacements without its rigid motion
    forces: Floats
    tangent: Floats  # its symmetric part, which is all of it at an equilibrium under forces


def nearest_rotation(matrices: Floats) -> Floats:
    """The rotation closest to each 3×3 matrix. It is never a reflection."""
    left, _, right = np.linalg.svd(matrices)
    left[..., 2] *= np.linalg.det(left @ right)[..., None]
    return left @ right


def corotate(stiffness: Floats, rest: Floats, moved: Floats, turns: Floats | None) -> Corotated:
    """Forces and tangents for nodes (elements, n, 3), with a shell's rotations (elements, n, 3, 3)."""
    from scipy.spatial.transform import Rotation

    count, nodes = rest.shape[:2]
    rest, moved = (points - points.mean(axis=1, keepdims=True) for points in (rest, moved))
    frame = nearest_rotation(moved.transpose(0, 2, 1) @ rest)
    local = moved @ frame

    # Three-vectors of unknowns: (elements, nodes, translation or rotation, 3).
    kinds = 1 if turns is None else 2
    deformation: Floats = np.empty((count, nodes, kinds, 3))
    deformation[:, :, 0] = local - rest
    rigid = np.empty((count, nodes, kinds, 3, 3))  # movement per unit spin of the element
    rigid[:, :, 0] = -skew(local)
    rate = np.tile(np.eye(3), (count, nodes, kinds, 1, 1))  # deformation per unit movement
    if turns is not None:
        relative = frame.transpose(0, 2, 1)[:, None] @ turns
        angles = Rotation.from_matrix(relative.reshape(-1, 3, 3)).as_rotvec().reshape(rest.shape)
        deformation[:, :, 1], rigid[:, :, 1] = angles, np.eye(3)
        rate[:, :, 1] += skew(angles) @ skew(angles) / 12 - skew(angles) / 2
    fit = rest.transpose(0, 2, 1) @ local
    spin: Floats = np.zeros((count, 3, nodes, kinds, 3))  # spin of the frame per unit movement
    spread = np.trace(fit, axis1=1, axis2=2)[:, None, None] * np.eye(3) - fit
    spin[:, :, :, 0] = (np.linalg.inv(spread)[:, None] @ skew(rest)).transpose(0, 2, 1, 3)

    size = 3 * nodes * kinds
    spin = spin.reshape(count, 3, size)
    projector = np.eye(size) - rigid.reshape(count, size, 3) @ spin
    straining = (rate @ projector.reshape(count, nodes, kinds, 3, size)).reshape(count, size, size)
    deformation = deformation.reshape(count, size)
    forces = straining.transpose(0, 2, 1) @ (stiffness @ deformation[:, :, None])
    levers = skew(forces.reshape(count, nodes, kinds, 3))
    geometric = -levers.reshape(count, size, 3) @ spin
    levers[:, :, 1:] = 0.0
    geometric -= (levers.reshape(count, size, 3) @ spin).transpose(0, 2, 1) @ projector

    def rows_turned(matrix: Floats) -> Floats:
        return (frame[:, None] @ matrix.reshape(count, size // 3, 3, -1)).reshape(matrix.shape)

    straining = rows_turned(straining.transpose(0, 2, 1))
    geometric = rows_turned(rows_turned(geometric).transpose(0, 2, 1))
    return Corotated(
        deformation,
        rows_turned(forces)[:, :, 0],
        straining @ stiffness @ straining.transpose(0, 2, 1)
        + (geometric + geometric.transpose(0, 2, 1)) / 2,
    )
