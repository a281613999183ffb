"""What a template may touch. Jinja's own sandbox lets through every public method, such as an array's `tofile`."""

from dataclasses import is_dataclass
from datetime import date, datetime, timedelta
from typing import Any

from jinja2.environment import TemplateModule
from jinja2.runtime import BlockReference, LoopContext, Macro
from jinja2.sandbox import SandboxedEnvironment
from jinja2.utils import Cycler, Namespace
from markupsafe import Markup

from tracker.domain.notes import Note

BUILT_IN = "builtin/"
_PLAIN = (Markup, str, int, float, list, tuple, dict, set, frozenset, range, datetime, date, timedelta)
_JINJA = (TemplateModule, BlockReference, LoopContext, Macro, Cycler, Namespace)
_CLOCK = ("now", "today", "utcnow")


class Sandbox(SandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if isinstance(obj, type) or not super().is_safe_attribute(obj, attr, value):
            return False
        if isinstance(obj, _JINJA) or (is_dataclass(obj) and type(obj).__module__.startswith("tracker.")):
            return True
        if isinstance(obj, Note) and attr in ("template", "values"):
            return True
        if isinstance(obj, tuple) and hasattr(obj, "_fields"):
            return True
        return attr not in _CLOCK and any(isinstance(obj, kind) and hasattr(kind, attr) for kind in _PLAIN)

    def join_path(self, template: str, parent: str) -> str:
        """A file that extends, includes or imports its own name means the built-in one."""
        return BUILT_IN + template if template == parent else template
