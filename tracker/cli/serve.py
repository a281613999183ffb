"""`tracker serve`. The web's libraries load only when it runs."""

import json
import os
import signal
import socket
import sys
from importlib.util import find_spec
from typing import TYPE_CHECKING, Annotated

import typer

from tracker.api.database import Database
from tracker.api.session import Session
from tracker.cli.common import Globals
from tracker.cli.output import tell
from tracker.domain.access import Link
from tracker.domain.errors import InputError, StoreError
from tracker.store import Store
from tracker.store.tokens import new_secret

if TYPE_CHECKING:
    from fastapi import FastAPI

_SETTINGS = "TRACKER_SERVE_SETTINGS"  # how each worker process learns them


def serve(
    context: typer.Context,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535)] = 8000,
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A name by which clients reach it. May be repeated.")
    ] = None,
    workers: Annotated[int, typer.Option(min=1, help="Processes.")] = 1,
    proxy: Annotated[str, typer.Option(metavar="ADDRESS", help="The reverse proxy to believe.")] = "127.0.0.1",
    max_upload: Annotated[int, typer.Option(min=1, metavar="MB", help="The largest upload.")] = 64,
    link: Annotated[bool, typer.Option(help="Print a link that signs in, where it serves loopback alone.")] = True,
) -> None:
    """Serve the web application and the HTTP API."""
    if not all(map(find_spec, ("fastapi", "uvicorn", "python_multipart"))):
        raise StoreError('The server needs the extra `web`. In the tracker\'s folder, run: pip install ".[web]"')
    from tracker.web import running

    options: Globals = context.obj
    target = options.db or os.environ.get("TRACKER_DB") or "tracker.db"
    session = Session(Store(target), options.author, tell)
    address = f"http://{f'[{host}]' if ':' in host else host}:{port}"
    _check_free(host, port)
    with Database(session) as database:
        printed = Link(new_secret(), session.author) if link and running.is_loopback(host) and not allow_host else None
        _prepare(database, create=printed is not None)
        if printed:
            print(f"Sign in as {printed.user}: {address}/sign-in?token={printed.secret}", flush=True)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # it is the usual way to stop, and no failure
        if not running.is_loopback(host):
            tell("Tokens cross the network in clear unless a proxy adds TLS. Name the server with --allow-host.")
        tell(f"Serving on {address}. Ctrl-C stops it.")
        hosts = [host, *(allow_host or ())]
        settings = {"target": target, "allow_hosts": hosts, "upload_bytes": max_upload * 2**20, "link": printed}
        os.environ[_SETTINGS] = json.dumps(settings)
        running.run(f"{__name__}:application", host, port, workers, proxy)


def application() -> "FastAPI":
    """One worker's. Unlike `connect`, it leaves the database alone until a request comes, since it may be down."""
    from tracker.web.app import create_app

    settings = json.loads(os.environ[_SETTINGS])
    return create_app(Database(Session(Store(settings.pop("target")))), **settings)


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(f"Cannot listen on {host}: {error.strerror}. Choose another --port or --host.") from None


def _prepare(database: Database, *, create: bool) -> None:
    """With no link to sign in by, an absent database is a mistake. One that is down may come back."""
    try:
        if create and (made := database._begin()):
            tell(f"There was no database, so {made} was made. It has no campaign yet.")
        database.upgrade()
    except StoreError as error:
        tell(f"{error} The server answers 503 until it is back.")
