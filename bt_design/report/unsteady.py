"""Unsteady results as text and plots."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from bt_design.formats.output import plain
from bt_design.report.tables import figure, grid, safety_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bt_design.analysis.unsteady import UnsteadyPoint

_LOADS = {"thrust": "Thrust (N)", "power": "Power (W)", "root_moment": "Root moment (N m)"}


def listing(result: Any) -> str:
    """Any small result, one value to a line."""
    lines = []
    for key, value in plain(result).items():
        items = value if isinstance(value, list) else [value]
        if items and isinstance(items[0], dict):
            lines += [f"{key}:", grid(list(items[0]), [list(item.values()) for item in items])]
        elif key != "warnings":
            lines.append(f"{key}: {', '.join(map(figure, items))}")
    return "\n".join(lines)


def unsteady_table(points: Sequence["UnsteadyPoint"]) -> str:
    """Each point's statistics beside the rigid rotor's."""
    parts = []
    for point in points:
        names = _LOADS | {
            "centre_of_effort": "Centre of effort",
            "tip_twist_deg": "Tip twist (deg)",
            "pitch_deg": "Pitch (deg)",
        }
        rows = [
            [
                label,
                *vars(getattr(point, name)).values(),
                *(getattr(point.rigid.get(name), k, None) for k in ("mean", "std")),
            ]
            for name, label in names.items()
        ]
        parts += [
            grid(
                [
                    f"{point.flow_speed:g} m/s, {point.rpm:.4g} rpm",
                    "mean",
                    "std",
                    "min",
                    "max",
                    "rigid mean",
                    "rigid std",
                ],
                rows,
            ),
            f"Damage-equivalent root moment at 1 Hz: {figure(point.equivalent_root_moment)} N m "
            f"(rigid {figure(point.rigid['equivalent_root_moment'])})",
            safety_lines(point.safety),
            listing(point.passive_pitch or {}),
        ]
    return "\n\n".join(filter(None, parts))


def series_figure(point: "UnsteadyPoint") -> "Figure":
    """The first part of each load, its spectrum, and its ratio to the rigid rotor's."""
    from bt_design.report.figures import panels

    labels = [("Time (s)", label) for label in _LOADS.values()]
    labels += 3 * [("Frequency (Hz)", "Amplitude")] + 3 * [
        ("Frequency (Hz)", "Over the rigid rotor's")
    ]
    drawing, axes = panels(*labels)
    series, spectra = point.series, point.spectra
    low = slice(1, 60)
    for k, name in enumerate(_LOADS):
        for key, style in (
            (f"rigid_{name}", {"color": "C7", "label": "rigid"}),
            (name, {"label": "this rotor"}),
        ):
            axes[k].plot(series["time"][:800], series[key][:800], linewidth=1, **style)
            axes[k + 3].semilogy(spectra["hz"][low], spectra[key][low] + 1e-12, **style)
        axes[k + 6].plot(spectra["hz"][low], spectra[f"transfer_{name}"][low])
    axes[0].legend()
    return drawing
