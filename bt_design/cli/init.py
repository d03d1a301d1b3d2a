"""bt-design init"""

from importlib.resources import files
from pathlib import Path

import click

from bt_design.cli.common import FOLDER
from bt_design.errors import InputError
from bt_design.formats.text import write_text


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option("--force", is_flag=True, help="Replace a case.toml that is already there.")
def init(folder: Path, force: bool) -> None:
    """Write a commented case to start from, as DIR/case.toml."""
    path = folder / "case.toml"
    if path.exists() and not force:
        raise InputError(f"{path}: already exists; use --force to replace it")
    write_text(path, files("bt_design.cli").joinpath("starter.toml").read_text(encoding="utf-8"))
    click.echo(f"Wrote {path}. Next: bt-design run {path}")
