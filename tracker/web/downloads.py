"""Files out to a client, and in from one."""

import re
from pathlib import PurePosixPath
from urllib.parse import quote

from fastapi import Response, UploadFile

from tracker.formats.source import Source

# Only types that a browser cannot run. The rest, HTML and SVG too, go as plain bytes.
_TYPES = {
    ".csv": "text/csv; charset=utf-8",
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ".jpg": "image/jpeg",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".png": "image/png",
}


def download(data: bytes, name: str) -> Response:
    name = _printable(re.sub(r"[/\\]", "_", name)) or "file"
    ascii_name = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    headers = {
        "Content-Disposition": f"attachment; filename=\"{ascii_name}\"; filename*=UTF-8''{quote(name, safe='')}",
        "Content-Security-Policy": "default-src 'none'; sandbox",
        "Content-Type": _TYPES.get(PurePosixPath(name).suffix.lower(), "application/octet-stream"),
    }
    return Response(data, headers=headers)


def uploaded(file: UploadFile) -> Source:
    """It has no folder, so nothing in it can name a file on the server."""
    file.file.seek(0)
    return Source(bare_name(file.filename or ""), file.file.read())


def bare_name(name: str) -> str:
    return _printable(re.split(r"[/\\]", name)[-1]) or "upload"


def _printable(name: str) -> str:
    return "".join(filter(str.isprintable, name)).strip(" .")[-200:]
