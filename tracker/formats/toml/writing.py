"""A plan as its file would have it, so that reading that file gives the same plan."""

from dataclasses import asdict
from datetime import date
from typing import Any

from tracker.domain.plan import Characteristic, Plan, PlannedTest, Requirement
from tracker.formats.toml.report import report_keys


def as_toml(plan: Plan) -> str:
    import tomli_w

    settings = plan.settings
    campaign = {
        key: getattr(settings, key)
        for key in ("title", "product", "description", "confidence", "documents", "timezone")
    }
    tables = {
        "campaign": {"name": plan.name, **campaign},
        "import": {"date_order": settings.date_order, "columns": settings.columns},
        "report": report_keys(settings),
        "growth_plan": settings.growth_plan or {},
    }
    parts = [tomli_w.dumps({name: _stated(keys)}) for name, keys in tables.items() if _stated(keys)]
    items: dict[str, Any] = {
        "component": plan.components,
        "characteristic": [known for known in plan.characteristics if not known.factor],
        "factor": [known for known in plan.characteristics if known.factor],
        "analog": plan.analogs,
        "requirement": plan.requirements,
        "planned": plan.planned,
        "configuration": plan.configurations,
    }
    for name, some in items.items():  # left to itself, the library would put each item on one line
        parts += [tomli_w.dumps({name: keys_of(item)}).replace(f"[{name}]", f"[[{name}]]", 1) for item in some]
    return "\n".join(parts)


def keys_of(item: Any) -> dict[str, Any]:
    """Of one item of a plan, less those that go without saying."""
    keys = asdict(item)
    if isinstance(item, Characteristic):
        keys = _of_characteristic(item)
    elif isinstance(item, Requirement):
        keys |= {
            "study_text": None,
            "study_files": None,
            "basis": None if item.basis == "demonstration" else item.basis,
        }
    elif isinstance(item, PlannedTest):
        keys["due"] = item.due and date.fromisoformat(item.due)
    return _stated(keys)


def _of_characteristic(known: Characteristic) -> dict[str, Any]:
    keys = {key: getattr(known, key) for key in ("name", "unit", "lower", "upper", "exclusive", "position_unit")}
    if known.profile:
        positions, *sides = zip(*known.profile, strict=True)
        keys["positions"] = positions
        keys |= {
            key: side[0] if len(set(side)) == 1 else side for key, side in zip(("lower", "upper"), sides, strict=True)
        }
    usual = "min" if (known.required or 0) < 0 else "range" if known.factor else "max"
    return keys | {
        **{key: getattr(known, key) for key in ("norm", "norm_source")},
        "required": known.required_range or known.required,
        "basis": None if known.basis == usual else known.basis,
        "from": known.derived_from,
        **{key: getattr(known, key) for key in ("take", "over", "at", "level")},
    }


def _stated(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: _plain(value) for key, value in keys.items() if value not in (None, "", (), {})}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_plain, value))
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value
