"""`tracker export`."""

from pathlib import Path
from typing import Annotated

import typer

from tracker.cli.common import AsOf, Name, open_campaign
from tracker.cli.output import tell

Output = Annotated[
    Path,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Ends in .csv, .xlsx or .json; or .toml for the plan.",
        show_default=False,
    ),
]
Table = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="One table: tests, measurements or defects; or of the plan, characteristics, requirements, planned or "
        "configurations. Default: tests in CSV, the first three in XLSX.",
    ),
]


def export(context: typer.Context, name: Name, output: Output, table: Table = None, as_of: AsOf = None) -> None:
    """Write the results as tables, or the whole campaign as JSON. `import` reads each back.

    Example: tracker export valve -o valve.xlsx
    """
    path = open_campaign(context, name).export(output, table=table, as_of=as_of)
    tell(f"Wrote {path}.")
