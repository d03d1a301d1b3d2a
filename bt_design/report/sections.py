"""Foils and cross-flow rotors as text and plots."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from bt_design.formats.output import flatten
from bt_design.report.tables import grid

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MODELS = ("quasi_steady", "theodorsen", "dynamic")
_SHOWN = (
    "flow_speed", "tsr", "reduced_frequency", "alpha_swing_deg", "solidity", "thrust", "torque", "power",
    "cp", "ct", "rigid.lift_amplitude",
    *(f"{m}.{k}" for m in _MODELS for k in ("load_alleviation", "flap_ratio")),
    "peak_normal", "rigid.peak_normal", "mean_tangential", "rigid.mean_tangential", "tail_deflection",
    "safety.tsai_hill",
)  # fmt: skip


def section_table(points: Sequence[Any]) -> str:
    """The main figures that the points have."""
    rows = list(map(flatten, points))
    names = [name for name in _SHOWN if any(row.get(name) for row in rows)]
    headings = [
        name.replace(".", "|") if "." in name else name.replace("_", "|", 1) for name in names
    ]
    return grid(
        [h.replace("load_", "").replace("_", " ") for h in headings],
        [[r.get(n) for n in names] for r in rows],
    )


def section_figures(points: Sequence[Any]) -> "dict[str, Figure]":
    """Loads round the cycle and any power curve, or a heaving foil's response against frequency."""
    from bt_design.report.figures import panels

    if not hasattr(points[0], "cycle"):
        keys = ("lift_amplitude", "load_alleviation", "flap_ratio")
        drawing, axes = panels(*(("Reduced frequency", key) for key in keys))
        for plot, key in zip(axes, keys):
            for model in filter(lambda name: getattr(points[0], name), ("rigid", *_MODELS)):
                values = [getattr(getattr(p, model), key) for p in points]
                plot.plot([p.reduced_frequency for p in points], values, "o-", label=model)
        axes[0].legend()
        return {"response": drawing}
    names = ("alpha_deg", "normal", "tangential", "tail_deflection")
    drawing, axes = panels(*(("Azimuth or phase (deg)", name) for name in names), columns=2)
    for point in points[:: -(-len(points) // 8)]:
        label = ", ".join(
            f"{k} {getattr(point, k):g}"
            for k in ("tsr", "reduced_frequency")
            if getattr(point, k, None)
        )
        for plot, name in zip(axes, names):
            plot.plot(point.cycle["phase_deg"], point.cycle[name], label=label)
    axes[0].legend(fontsize="small")
    if not hasattr(points[0], "cp"):
        return {"cycle": drawing}
    curves, axes = panels(("Tip-speed ratio", "Cp"), ("Tip-speed ratio", "Ct"))
    for plot, key in zip(axes, ("cp", "ct")):
        plot.plot([p.tsr for p in points], [getattr(p, key) for p in points], "o")
    return {"cycle": drawing, "performance": curves}
