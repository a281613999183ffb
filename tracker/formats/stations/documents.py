"""JSON and XML text to trees, within the stated limits."""

import json
import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from tracker.domain.errors import InputError
from tracker.formats.size_limits import NESTING

_BLANK = re.compile(r"\s*")
_TOO_DEEP = f"It is nested more than {NESTING} levels deep, which is the limit. Check that it is a file of results."
_DAMAGED = "If it was cut short, copy it again once the run has ended."


def parse_json(text: str) -> list[Any]:
    """The items of a list, or the documents that follow one another as in JSON lines."""
    decoder = json.JSONDecoder(object_pairs_hook=_object)
    items: list[Any] = []
    place = _after_blanks(text, 0)
    while place < len(text):
        try:
            document, place = decoder.raw_decode(text, place)
        except json.JSONDecodeError as error:
            where = f"line {error.lineno}, column {error.colno}"
            raise InputError(f"The JSON is broken at {where} ({error.msg}). {_DAMAGED}") from None
        except RecursionError:
            raise InputError(_TOO_DEEP) from None
        except InputError:
            raise
        except ValueError:
            raise InputError("The JSON holds a number of thousands of digits. Write it as text.") from None
        _check_depth(document)
        items += document if isinstance(document, list) else [document]
        place = _after_blanks(text, place)
    return items


def _after_blanks(text: str, place: int) -> int:
    match = _BLANK.match(text, place)
    return match.end() if match else place


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found and found[key] != value:
            raise InputError(f"The JSON gives {key[:60]!a} two values in one object. Remove the wrong one.")
        found[key] = value
    return found


def _check_depth(document: Any) -> None:
    level = [document]
    for _ in range(NESTING + 1):
        holders = [item.values() if isinstance(item, dict) else item for item in level if isinstance(item, dict | list)]
        if not holders:
            return
        level = [child for holder in holders for child in holder]
    raise InputError(_TOO_DEEP)


class _Builder(TreeBuilder):
    """Drops namespaces, which differ between versions of one format, and stops at the limit of nesting."""

    depth = 0

    def start(self, tag: str, attrs: dict[str, str], /) -> Element:
        self.depth += 1
        if self.depth > NESTING:
            raise InputError(_TOO_DEEP)
        return super().start(_local(tag), {_local(name): value.strip() for name, value in attrs.items()})

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(_local(tag))


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def parse_xml(text: str) -> Element:
    parser = DefusedXMLParser(target=_Builder(), forbid_dtd=True)
    try:
        parser.feed(text.lstrip())
        root: Element = parser.close()
    except DefusedXmlException:
        raise InputError(
            "The XML has a DOCTYPE, which is refused: its entities can read other files or fill the memory. "
            "Remove the <!DOCTYPE …> declaration."
        ) from None
    except (ParseError, UnicodeError) as error:
        raise InputError(f"The XML is broken ({error}). {_DAMAGED}") from None
    return root


def content(element: Element) -> list[Any]:
    """What an element says, whatever its layout, prefixes and order of attributes. Captured output is no result."""
    said = sorted(
        (name, " ".join(value.split()))
        for name, value in element.items()
        if name != "type" and not name.endswith("chemaLocation")
    )
    children = [content(child) for child in element if child.tag not in ("system-out", "system-err")]
    return [element.tag, said, (element.text or "").split(), children]
