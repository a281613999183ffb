"""A report's pictures: those drawn for it, and those in a template folder. Nothing else is ever fetched."""

import binascii
from base64 import b64decode, b64encode
from collections.abc import Callable
from html import escape
from io import BytesIO
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from PIL import Image

from tracker.reporting.document import Figure
from tracker.reporting.html.elements import read_html, spliced
from tracker.reporting.html.templates import file_within

_SVG = "data:image/svg+xml;base64,"


class Picture(NamedTuple):
    data: bytes
    format: str  # "svg", "png" or "jpeg"
    width: float  # points


def with_pictures(html: str, folder: Path | None, notify: Callable[[str], None]) -> str:
    """Puts the folder's pictures inside the page. Any other gives way to its description."""
    edits = []
    for image in read_html(html).find("img"):
        source = image.attributes.get("src", "")
        if source.startswith("data:image/"):
            continue
        file = folder and file_within(folder, unquote(source))
        if file and (found := _raster(file.read_bytes())):
            attributes = image.attributes | {
                "src": f"data:image/{found.format};base64,{b64encode(found.data).decode()}"
            }
            tag = "<img" + "".join(f' {k}="{escape(v)}"' for k, v in attributes.items() if k != "srcset") + ">"
        else:
            notify(f'The picture "{source[:200]}" was left out. Use a PNG or JPEG file in the template folder.')
            tag = escape(image.attributes.get("alt", ""))
        edits.append((image.start, image.inside, tag))
    return spliced(html, edits)


def picture_of(figure: Figure, room: float) -> Picture | None:
    """At most `room` points wide, which a captioned figure fills. None where the data are no picture."""
    try:
        data = b64decode(figure.source.partition(";base64,")[2])
    except (binascii.Error, ValueError):
        return None
    found = Picture(data, "svg", room) if figure.source.startswith(_SVG) else _raster(data)
    return found and found._replace(width=min(room, figure.width or (room if figure.caption else found.width)))


def _raster(data: bytes) -> Picture | None:
    try:
        with Image.open(BytesIO(data), formats=("PNG", "JPEG")) as image:
            image.load()
            return Picture(data, "png" if image.format == "PNG" else "jpeg", 0.75 * image.width)
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return None
