"""bt-design modes"""

from typing import TYPE_CHECKING

import click

from bt_design.cli.common import case_command, finish, show

if TYPE_CHECKING:
    from bt_design.formats.case import Case


@case_command
@click.option("--count", default=6, show_default=True, help="How many modes to find.")
def modes(case: "Case", as_json: bool, count: int) -> None:
    """Find natural frequencies, dry and wet, and their margins."""
    from bt_design.analysis.body import Body
    from bt_design.analysis.modes import modes as find_modes
    from bt_design.report.tables import modes_table

    result = find_modes(Body(case), count)
    show(result, modes_table(result), as_json, result.warnings)
    finish(
        all(len(found) == count for found in (result.dry_hz, result.wet_hz) if found is not None)
    )
