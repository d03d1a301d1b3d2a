"""Which plots each kind of result has. A plot is drawn only when it is asked for."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from bt_design.errors import InputError
from bt_design.reporting.design_tables import main_quantities
from bt_design.result import kind_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Plots = dict[str, Callable[[], "Figure"]]


def plots_of(result: Any) -> Plots:
    """A function that draws each plot, by its name. Its title says if the result did not converge."""
    plots, parts = _plots(result), result if isinstance(result, list) else [result]
    unsettled = sum(not getattr(own, "converged", True) for own in parts)
    if not unsettled or type(result).__name__ == "StudyResult":  # which crosses such rows out
        return plots
    note = "NOT CONVERGED" + f" at {unsettled} of {len(parts)} points" * (len(parts) > 1)
    return {name: partial(_noted, draw, note) for name, draw in plots.items()}


def _noted(draw: Callable[[], "Figure"], note: str) -> "Figure":
    figure = draw()
    if not (title := figure.get_suptitle()).startswith("NOT CONVERGED"):
        figure.suptitle(f"{note}\n{title}".rstrip())
    return figure


def _plots(result: Any) -> Plots:
    if isinstance(result, list):
        return _POINTS[kind_of(result)](result) if result else {}
    if (kind := type(result).__name__) in _POINTS:
        plots = _POINTS[kind]([result])
        return dict(sorted(plots.items(), key=lambda pair: pair[0] == "performance"))
    return _OTHERS[kind](result) if kind in _OTHERS else {}


def plot_of(result: Any, name: str | None) -> "Figure":
    """One of them; by default the first."""
    plots, kind = plots_of(result), type(result).__name__
    if not plots:
        raise InputError(f"this {kind} has nothing to plot")
    if name is not None and name not in plots:
        raise InputError(f"this {kind} has no plot '{name}'; it has {', '.join(plots)}")
    return plots[name or next(iter(plots))]()


def _drawn(function: str, *arguments: Any) -> Callable[[], "Figure"]:
    """The call of "module.function" in this package, whose import waits until it is drawn."""

    def draw() -> "Figure":
        from bt_design.reporting.figures import with_prefixes

        module, name = function.split(".")
        return with_prefixes(getattr(import_module(f"{__package__}.{module}"), name)(*arguments))

    return draw


def _steady(points: Sequence[Any]) -> Plots:
    """The drawings of the blade are at the point of most thrust."""
    first, heaviest = points[0], max(points, key=lambda point: abs(point.thrust))
    options = first._origin.case.model if first._origin else None
    plots = {
        "performance": _drawn("plots.performance_figure", points),
        "span": _drawn("plots.span_figure", points),
    }
    if all(point.span.loss_factor is not None for point in points):
        plots["induction"] = _drawn("plots.induction_figure", points)
    if cavitating := [point for point in points if point.cavitation]:
        plots["cavitation"] = _drawn("plots.cavitation_figure", cavitating)
    if first.history:
        plots["convergence"] = _drawn(
            "plots.convergence_figure", points, options and options.tolerance
        )
    if first.safety.tsai_hill is not None:
        plots["safety"] = _drawn(
            "plots.safety_figure", points, options.min_safety if options else 1
        )
    if origin := heaviest._origin:
        plots["layup"] = lambda: _drawn("drawings.layup_figure", origin.built().structure)()
        plots["shape"] = lambda: _shape(origin.built(), heaviest)
        plots |= _strength(heaviest)
    return plots


def _shape(blade: Any, point: Any) -> "Figure":
    fields = point.fields
    moved = fields.displacement + (0.0 if fields.warp is None else fields.warp)
    return _drawn("drawings.shape_figure", blade.structure, moved)()


def _strength(result: Any) -> Plots:
    rated = result._origin and result.safety.tsai_hill is not None
    return {"strength": lambda: plot_of(result.fields, "strength")} if rated else {}


def _fields(fields: Any) -> Plots:
    names = [*["strength"] * bool(fields.factors), *fields.factors, "twist", "thickness"]
    return {name: _drawn("structure_plots.field_figure", fields, name) for name in names}


def _bend(result: Any) -> Plots:
    least = result._origin.case.model.min_safety if result._origin else 1.0
    plots = {"bend": _drawn("plots.bend_figure", result, least)}
    if result.comparison:
        plots["comparison"] = _drawn("plots.comparison_figure", result.comparison, "Load (N)")
    return plots | _strength(result)


def _cyclic(points: Sequence[Any]) -> Plots:
    return {"cycle": _drawn("foils.cycle_figure", points, "Phase (deg)", "coefficient")}


def _crossflow(points: Sequence[Any]) -> Plots:
    plots = {
        "performance": _drawn("foils.curves_figure", points),
        "cycle": _drawn("foils.cycle_figure", points, "Azimuth (deg)", "on a blade (N)"),
    }
    if parked := [point for point in points if point.parked]:
        plots["parked"] = _drawn("foils.parked_figure", parked)
    return plots


def _optimum(result: Any) -> Plots:
    plots, designs = {}, (result.initial, result.best)
    if result.history:
        plots["history"] = _drawn("optimum_plots.history_figure", result.history, result.objective)
    cases = [vars(design).get("case") for design in designs]
    if all(d.figures and case and case.blade.plies for d, case in zip(designs, cases)):
        titles = "Given", "Best" if result.feasible else "Nearest"
        plots["layup"] = _drawn("optimum_plots.layups_figure", dict(zip(titles, cases)))
    if result.pareto and (second := result.pareto_objective):
        front = [(d.figures[second], d.figures[result.objective]) for d in result.pareto]
        plots["pareto"] = _drawn("plots.pareto_figure", front, second, result.objective)
    return plots | {"figures": _drawn("optimum_plots.change_figure", result)}


def _study(result: Any) -> Plots:
    names = ["overview", *main] if (main := _main(result)) else []
    return {name: partial(study_plot, result, name) for name in names}


def _main(study: Any) -> list[str]:
    return [n for n in main_quantities(study.rows) if n not in ("flow_speed", "safety.tsai_hill")]


def study_plot(study: Any, name: str | Sequence[str] | None, x: str | None = None) -> "Figure":
    """Some columns of a study, which are by default the main ones, against another."""
    names = (
        _main(study) if name in (None, "overview") else [name] if isinstance(name, str) else name
    )
    if not names:
        raise InputError("the study has no result to plot")
    return _drawn("study_plots.study_figure", study.rows, x, names)()


_POINTS: dict[str, Callable[[Sequence[Any]], Plots]] = {
    "SteadyPoint": _steady,
    "CrossflowPoint": _crossflow,
    "CyclePoint": _cyclic,
    "HeavePoint": lambda points: {"response": _drawn("foils.response_figure", points)},
    "UnsteadyPoint": lambda points: {
        f"unsteady_{k}": _drawn("unsteady_plots.series_figure", own) for k, own in enumerate(points)
    },
}
_OTHERS: dict[str, Callable[[Any], Plots]] = {
    "BendResult": _bend,
    "BlockageResult": lambda r: {"curves": _drawn("plots.open_water_figure", r.points)},
    "CampbellResult": lambda r: {"campbell": _drawn("campbell.campbell_figure", r)},
    "CheckResult": lambda r: {"reserves": _drawn("load_cases.check_figure", r)},
    "ComparisonResult": lambda r: {
        "comparison": _drawn("plots.comparison_figure", r.comparison, "Tip-speed ratio")
    },
    "CyclesResult": lambda r: (
        {"ranges": _drawn("unsteady_plots.cycles_figure", r)} if r.counted else {}
    ),
    "EnergyResult": lambda r: {"curves": _drawn("plots.performance_figure", r.points)},
    "FatigueResult": lambda r: {"states": _drawn("unsteady_plots.life_figure", r)},
    "Fields": _fields,
    "LaminateResult": lambda r: {"stress": _drawn("structure_plots.laminate_figure", r)},
    "MassResult": lambda r: {"forces": _drawn("structure_plots.mass_figure", r)},
    "ModesResult": lambda r: {"modes": _drawn("structure_plots.modes_figure", r)},
    "OptimiseResult": _optimum,
    "PolarResult": lambda r: {"polars": _drawn("plots.polar_figure", r)},
    "PretwistResult": lambda r: plots_of(r.point),
    "ReportResult": lambda r: plots_of(list(r.points)),
    "RigResult": lambda r: {"actuators": _drawn("unsteady_plots.rig_figure", r)},
    "Safety": lambda r: {"factors": _drawn("structure_plots.factors_figure", r)},
    "StabilityResult": lambda r: {"stability": _drawn("stability.stability_figure", r)},
    "StudyResult": _study,
}
