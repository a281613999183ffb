"""`tracker demo`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from tracker.api.database import connect
from tracker.api.demo import demo as build_demo
from tracker.cli.article import print_articles
from tracker.cli.campaign import print_status
from tracker.cli.growth.text import print_fit
from tracker.cli.output import say
from tracker.cli.qualification import verdict_line


def demo(
    context: typer.Context,
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Where to put it. Default: a new folder tracker-demo.")
    ] = None,
    endurance: Annotated[bool, typer.Option("--endurance", help="Gearboxes that run side by side, for hours.")] = False,
) -> None:
    """Build a simulated campaign, print its status and write its reports. No file is overwritten."""
    built = build_demo(folder, database=context.obj.db, endurance=endurance)
    with connect(built.database) as database:
        campaign = database.campaign(built.campaign)
        print_status(campaign.status())
        say()
        if endurance:
            print_articles(campaign.articles())
        else:
            print_fit(campaign.growth())
        say(f"\n{verdict_line(campaign.check())}")
    say(f"\nAll of this is simulated. Its files are in {built.folder}. Open:")
    for report in built.reports:
        say(f"  {report}")
    if context.obj.db is None:
        say(f"Then try:\n  tracker --db {shlex.quote(built.database)} check {built.campaign}")
