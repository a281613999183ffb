"""A campaign on a server, as a station sees it."""

import dataclasses
import json
import os
import re
from collections.abc import Mapping
from typing import Any, Unpack
from urllib.parse import quote

import urllib3

from tracker.api.folders import OnResult, Outcome, collected, take_files
from tracker.api.imports import ImportOptions, refuse_unknown
from tracker.api.session import Listener, to_the_log
from tracker.campaigns.importing.result import ImportResult
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.controls import Option
from tracker.domain.errors import DestinationError, FileError, InputError, StoreError
from tracker.domain.notes import Advice
from tracker.domain.shown import Results
from tracker.formats.source import FileLike, Source

_QUICK, _PATIENT = urllib3.Timeout(connect=5, read=20), urllib3.Timeout(connect=10, read=600)
_NO_TOKEN = "Put a token in the environment variable TRACKER_TOKEN. Whoever runs the server can make one."
_TRY_LATER = (408, 429, 502, 503, 504)
_FLAG = re.compile(r"\b(again|create|dry_run|update)=true\b")


class Remote:
    """A `StoreError` means "try later", a `FileError` "not this file", and a `DestinationError` "no file at all"."""

    def __init__(self, url: str, name: str, token: str | None = None) -> None:
        self.url = _checked(url)
        token = (token or os.environ.get("TRACKER_TOKEN", "")).strip()
        if not re.fullmatch(r"[!-~]+", token):
            raise DestinationError(_NO_TOKEN)
        self._campaign = f"/api/campaigns/{quote(name, safe='')}"
        self._headers = {"Authorization": f"Bearer {token}"}

    def plan(self) -> dict[str, Any]:
        """As JSON."""
        status, answer = self._ask("GET", f"{self._campaign}/plan")
        if status == 500:
            raise StoreError(f"{self.url}: {answer['error']}")
        if status != 200:
            raise DestinationError(f"{self.url}: {answer.get('error')}")
        return answer

    def import_file(self, source: Source, options: Mapping[str, Any]) -> ImportResult:
        try:
            status, answer = self._ask("POST", f"{self._campaign}/import", _form(source, options))
        except _CutOffError:
            self.plan()  # if that answers, it is this file that the server or a proxy will not take
            raise FileError([("", "the connection broke. It may be too large for the server.")], source.label) from None
        if status == 200:
            known = answer.keys() & {field.name for field in dataclasses.fields(ImportResult)}
            answer |= {name: tuple(value) for name, value in answer.items() if isinstance(value, list)}
            answer["notices"] = tuple(map(_in_our_words, answer.get("notices", ())))
            return ImportResult(**{name: answer[name] for name in known})
        if status == 404 and not answer.get("faults"):
            raise DestinationError(f"{self.url}: {answer['error']}")
        faults = [(fault["place"], _in_our_words(fault["cause"])) for fault in answer.get("faults", ())]
        raise FileError(faults or [("", answer["error"])], source.label)

    def _ask(self, method: str, path: str, form: Any = None) -> tuple[int, dict[str, Any]]:
        """A redirect is never followed, since the token must go nowhere else."""
        try:
            with urllib3.PoolManager(retries=False, timeout=_PATIENT if form else _QUICK) as pool:
                response = pool.request(method, self.url + path, fields=form, headers=self._headers, redirect=False)
        except urllib3.exceptions.SSLError as error:
            raise DestinationError(f"No safe connection to {self.url}: {error}. See SSL_CERT_FILE.") from None
        except urllib3.exceptions.ProtocolError:
            raise _CutOffError(f"The connection to {self.url} broke.") from None
        except urllib3.exceptions.HTTPError:
            raise StoreError(f"The server at {self.url} does not answer.") from None
        if response.status in _TRY_LATER:
            raise StoreError(f"The server at {self.url} is busy or down (status {response.status}).")
        if response.status == 401:
            raise DestinationError(f"{self.url} does not know this token. {_NO_TOKEN}")
        return response.status, self._answer(response)

    def _answer(self, response: urllib3.BaseHTTPResponse) -> dict[str, Any]:
        if moved := response.headers.get("Location"):
            raise DestinationError(f"{self.url} points on to {moved}. Give the address of the server itself.")
        try:
            answer = json.loads(response.data)
        except ValueError:
            answer = None
        if isinstance(answer, dict) and answer.keys() & {"error", "shape", "characteristics"}:
            return answer
        if response.status in (413, 500):  # a proxy's own page
            return {"error": f"the server answered with status {response.status}, {response.reason}."}
        raise DestinationError(f"{self.url} answered with status {response.status}, and not as a tracker does.")


class _CutOffError(StoreError):
    pass


@naming_wrong_types
def send(
    url: str,
    name: str,
    *paths: FileLike,
    token: str | None = None,
    create: bool = False,
    watch: bool = False,
    on_result: OnResult | None = None,
    on_notice: Listener | None = None,
    **options: Unpack[ImportOptions],
) -> list[Outcome]:
    """As `Campaign.import_files`, to a server. The token is by default $TRACKER_TOKEN."""
    refuse_unknown(options)
    remote, given = Remote(url, name, token), {**options, "create": create}
    outcomes = take_files(paths, lambda file: remote.import_file(file, given), on_notice or to_the_log, watch=watch)
    return Results(collected(outcomes, on_result, watch=watch))


def _checked(url: str) -> str:
    try:
        parts = urllib3.util.parse_url(url.strip())
    except ValueError:
        parts = None
    if not (parts and parts.scheme in ("http", "https") and parts.host) or parts.auth or parts.query:
        raise InputError("A server's address is written like https://tracker.example.org or http://127.0.0.1:8000.")
    return parts.url.rstrip("/").removesuffix("/api")


def _form(source: Source, options: Mapping[str, Any]) -> list[tuple[str, Any]]:
    fields = [("map", f"{target}={column}") for target, column in (options.get("map") or {}).items()]
    given = {name: value for name, value in options.items() if name != "map" and value not in (None, False)}
    return [*fields, *((name, str(value)) for name, value in given.items()), ("file", (source.name, source.data))]


def _in_our_words(text: str) -> str:
    """The server names a flag as `update=true`."""
    if not (flag := _FLAG.search(text)):
        return text
    before, after = text[: flag.start()], _in_our_words(text[flag.end() :])
    return Advice("{before}{flag}{after}", before=before, flag=Option(flag[1], True), after=after)
