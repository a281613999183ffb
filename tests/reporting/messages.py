"""Every message that can reach a report. `python -m tests.reporting.messages` prints those not yet in Russian."""

import ast
import sys
from functools import cache
from pathlib import Path
from zipfile import ZipFile

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from tracker.domain.fields import TEST_FIELDS
from tracker.reporting import languages

ROOT = Path(__file__).parents[2]
# Only commands show the notes of these files. Those of any other file, a new one too, must be translated.
NOT_IN_REPORTS = {
    "campaigns/growth/model_data.py",
    "campaigns/planning/regression.py",
    "campaigns/planning/variants.py",
    "growth/models/failure_wording.py",
    "growth/projection.py",
    "planning/designs.py",
    "planning/monte_carlo.py",
    "planning/response.py",
    "store/verifying.py",
}


def catalogue(lang="ru"):
    return languages.catalogue(lang)


@cache
def in_use():
    """Each as its context and its id, which is a pair where it has a plural."""
    texts = [*(call.args[0].value for call in _calls()), *(field.label for field in TEST_FIELDS)]
    return list(dict.fromkeys([*_of_templates(), *((None, text) for text in texts)]))


def printed_numbers():
    """Each note's template with the name of a value that is a number already printed."""
    return [
        (call.args[0].value, keyword.arg)
        for call in _calls()
        for keyword in call.keywords
        if ast.unparse(keyword.value).startswith(("format_number(", "format_reliability("))
    ]


def _of_templates():
    environment = Environment(trim_blocks=True, lstrip_blocks=True, extensions=["jinja2.ext.i18n"])
    environment.policies["ext.i18n.trimmed"] = True
    environment.newstyle_gettext = True
    for source in _template_sources():
        tree = environment.parse(source)
        for _line, function, texts in extract_from_ast(tree, babel_style=False):
            yield texts if function == "pgettext" else (None, texts if function == "ngettext" else texts[0])


def _template_sources():
    """Users may have copied those of any release, and their phrases must stay translated."""
    yield from (path.read_text(encoding="utf-8") for path in sorted((ROOT / "reports").rglob("*.j2")))
    for archive in sorted((ROOT / "tests" / "released" / "kept").glob("*/templates.zip")):
        with ZipFile(archive) as kept:
            yield from (kept.read(name).decode() for name in kept.namelist() if name.endswith(".j2"))


def _calls():
    for path in sorted((ROOT / "tracker").rglob("*.py")):
        name = path.relative_to(ROOT / "tracker").as_posix()
        if name in NOT_IN_REPORTS or name.startswith(("cli/", "web/")):
            continue
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            called = isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2]
            if called in ("Note", "Caution", "_", "gettext") and node.args and isinstance(node.args[0], ast.Constant):
                yield node


def missing(lang="ru"):
    done = {(m.context, m.id) for m in catalogue(lang) if not m.fuzzy and all(forms(m.string))}
    return [key for key in in_use() if key not in done]


def forms(text):
    return (text,) if isinstance(text, str) else text


if __name__ == "__main__":
    wanted = Catalog(locale="ru")
    for context, message in missing():
        wanted.add(message, context=context)
    write_po(sys.stdout.buffer, wanted, width=120, omit_header=True)
