"""bt-design mass"""

from typing import TYPE_CHECKING

from bt_design.cli.common import case_command, show

if TYPE_CHECKING:
    from bt_design.formats.case import Case


@case_command
def mass(case: "Case", as_json: bool) -> None:
    """Give one blade's mass, centre of gravity, weight and buoyancy."""
    from bt_design.analysis.body import Body
    from bt_design.analysis.mass import mass_properties
    from bt_design.report.tables import mass_table

    result = mass_properties(Body(case))
    show(result, mass_table(result), as_json, result.warnings)
