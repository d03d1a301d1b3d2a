"""Design of passively adaptive composite tidal turbine blades.

The names here are the whole public interface. Each is imported on first use, so that the
command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bt_design.version import __version__

if TYPE_CHECKING:
    from bt_design.analysis.fatigue import fatigue
    from bt_design.analysis.model import Model
    from bt_design.composites.laminate import Laminate
    from bt_design.composites.material import Material
    from bt_design.design.optimise import optimise
    from bt_design.design.pretwist import pretwist
    from bt_design.design.rig import rig
    from bt_design.design.study import study
    from bt_design.errors import InputError
    from bt_design.formats.case import Case
    from bt_design.formats.case_file import load_case, save_case
    from bt_design.formats.schema.flow import Airfoil, Fluid, Operation, Rotor
    from bt_design.formats.schema.structure import BendTest, Blade, Load, Plate, Ply, Web

_HOMES = {
    "Airfoil": "formats.schema.flow",
    "BendTest": "formats.schema.structure",
    "Blade": "formats.schema.structure",
    "Case": "formats.case",
    "Fluid": "formats.schema.flow",
    "InputError": "errors",
    "Laminate": "composites.laminate",
    "Load": "formats.schema.structure",
    "Material": "composites.material",
    "Model": "analysis.model",
    "Operation": "formats.schema.flow",
    "Plate": "formats.schema.structure",
    "Ply": "formats.schema.structure",
    "Rotor": "formats.schema.flow",
    "Web": "formats.schema.structure",
    "fatigue": "analysis.fatigue",
    "load_case": "formats.case_file",
    "optimise": "design.optimise",
    "pretwist": "design.pretwist",
    "rig": "design.rig",
    "save_case": "formats.case_file",
    "study": "design.study",
}
__all__ = [
    "Airfoil",
    "BendTest",
    "Blade",
    "Case",
    "Fluid",
    "InputError",
    "Laminate",
    "Load",
    "Material",
    "Model",
    "Operation",
    "Plate",
    "Ply",
    "Rotor",
    "Web",
    "__version__",
    "fatigue",
    "load_case",
    "optimise",
    "pretwist",
    "rig",
    "save_case",
    "study",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'bt_design' has no attribute '{name}'")
    return getattr(import_module(f"bt_design.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
