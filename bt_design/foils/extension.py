"""Extension of a polar to a full circle (Viterna and Janetzke 1982)."""

import numpy as np

from bt_design.arrays import Floats
from bt_design.errors import InputError
from bt_design.foils.polar import Polar

_REVERSED_LIFT = 0.7  # share of the lift that a section keeps when it flies tail first
_LEAST_REACH = np.radians(5.0)  # Viterna's lift is singular at zero incidence


def flat_plate_drag(aspect_ratio: float) -> float:
    """Viterna's drag coefficient at 90°."""
    return 1.11 + 0.018 * min(aspect_ratio, 50.0)


def extend(polar: Polar, cd_max: float) -> Polar:
    """The polar from −180° to 180°. Its own points are kept exactly."""
    alpha, values = polar.alpha, polar.values
    if len(alpha) == 1 or not (values[:, 0].any() or np.ptp(values[:, 1])):
        return Polar(np.array([-np.pi, np.pi]), values[[0, -1]], polar.reynolds)  # a cylinder
    if alpha[-1] < _LEAST_REACH - 1e-9:
        raise InputError(
            f"the polar ends at {np.degrees(alpha[-1]):g}°; it must reach 5° to be extended"
        )
    mirror = np.array([-1.0, 1.0, -1.0, 1.0])
    if alpha[0] > -_LEAST_REACH + 1e-9:  # no negative side: a weaker image of the positive one
        reach = min(alpha[-1], np.radians(20.0))
        image = polar.at(np.array([reach]))[0] * mirror * [_REVERSED_LIFT, 1, 0, 1]
        alpha, values = np.append(-reach, alpha), np.vstack([image, values])
    least_drag = values[:, 1].min()
    high, above = _beyond(alpha[-1], values[-1], cd_max, least_drag)
    low, below = _beyond(-alpha[0], values[0] * mirror, cd_max, least_drag)
    return Polar(
        np.concatenate([-low[::-1], alpha, high]),
        np.vstack([below[::-1] * mirror, values, above]),
        polar.reynolds,
    )


def _beyond(end: float, last: Floats, cd_max: float, least_drag: float) -> tuple[Floats, Floats]:
    """Points from just past a table's positive end to 180°."""
    alpha = np.radians(np.arange(1.0, 181.0))
    alpha = alpha[alpha > end + 1e-6]
    cl_end, cd_end, cm_end, cpmin = last
    if end > np.radians(80.0):  # past the range of Viterna's fit: close the circle
        if end < np.radians(170.0):
            share = np.clip(np.sin(alpha) / np.sin(end), 0, None)
            plate = _REVERSED_LIFT * cd_max * np.sin(alpha) * np.cos(alpha)
            cl = plate + share * (cl_end - _REVERSED_LIFT * cd_max * np.sin(end) * np.cos(end))
            cd = least_drag + (cd_end - least_drag) * share**2
        else:
            share = (np.pi - alpha) / max(np.pi - end, 1e-9)
            cl, cd = cl_end * share, np.full_like(alpha, cd_end)
        return alpha, np.column_stack([cl, cd, cm_end * share, np.full_like(alpha, cpmin)])
    cd_max = max(cd_max, cd_end)
    sin_end, cos_end = np.sin(end), np.cos(end)
    folded = np.minimum(alpha, np.pi - alpha)
    sin, cos = np.sin(np.maximum(folded, end)), np.cos(np.maximum(folded, end))
    cl = (
        cd_max * sin * cos
        + (cl_end - cd_max * sin_end * cos_end) * sin_end / sin * (cos / cos_end) ** 2
    )
    cd = cd_max * sin**2 + (cd_end - cd_max * sin_end**2) * cos / cos_end
    tail_first = np.minimum(folded / end, 1.0)
    cl *= np.where(alpha > np.pi / 2, -_REVERSED_LIFT * tail_first, 1.0)
    cd = least_drag + (np.maximum(cd, least_drag) - least_drag) * tail_first**2
    # The centre of pressure moves to mid-chord at 90° and to three quarters at 180°.
    cm = -(cl * np.cos(alpha) + cd * np.sin(alpha)) * alpha / (2 * np.pi)
    mismatch = cm_end + (cl_end * cos_end + cd_end * sin_end) * end / (2 * np.pi)
    cm += mismatch * np.clip((np.pi / 2 - alpha) / (np.pi / 2 - end), 0, 1)
    return alpha, np.column_stack([cl, cd, cm, np.full_like(alpha, cpmin)])
