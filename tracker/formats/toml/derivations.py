"""How a characteristic is derived from a curve, from a plan's TOML."""

from typing import Any, get_args

from tracker.domain.plan import CROSSINGS, Take
from tracker.formats.toml.sections import Section

DERIVATION_KEYS = ("from", "take", "over", "at", "level")
_NEEDS = {"at": "at"} | dict.fromkeys(CROSSINGS, "level")


def read_derivation(section: Section) -> dict[str, Any]:
    """As fields of `Characteristic`. A key that would have no effect is refused."""
    if not any(key in section for key in DERIVATION_KEYS):
        return {}
    source, take = (
        section.needed("from", section.text("from")),
        section.needed("take", section.text("take", get_args(Take))),
    )
    if take in _NEEDS:
        section.needed(_NEEDS[take], section.number(_NEEDS[take]))
    for key in ("at", "level", "positions", "position_unit", *(["over"] if take == "at" else [])):
        if key in section and key != _NEEDS.get(take):
            section.refuse(f'{key} does not go with take = "{take}".')
    over = section.numbers("over")
    if over is not None and (len(over) != 2 or over[0] >= over[1]):
        section.refuse("over should be two rising positions, such as [0.5, 2.0].")
    numbers = {key: section.number(key) for key in ("at", "level")}
    return {"derived_from": source, "take": take, "over": tuple(over) if over else None, **numbers}
