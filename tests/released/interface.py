"""What is public, one fact a line. To record additions in interface.txt: python -m tests.released.interface

Only what the manual lists is recorded. Recording never takes a line away, so a removal or a rename goes on failing.
"""

import dataclasses
import inspect
import io
import json
import re
import shlex
import shutil
import typing
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import typer.main

import tracker
from tests.released import sample
from tests.support import CASES, ROOT
from tracker.cli import main
from tracker.cli.app import app
from tracker.web.app import create_app

RECORD = Path(__file__).with_name("interface.txt")
VARIANTS = """
variant = [{ name = "bench only", stage = [{ name = "bench", duration = 30, cost = 120, levels = { pressure = 20 } }] }]
"""
# The dataclasses that users make, whose order of fields is therefore public too.
INPUTS = (
    "AddedMass", "Base", "Enclosure", "Endurance", "Factor", "HoledPanel", "Limits", "LoadedPart", "Material", "Panel",
    "Part", "Pressure", "Segment", "Shaking", "Sound", "Spectrum", "Stress", "Support",
)  # fmt: skip
OWN_KEYS = re.compile(r"\.(attributes|columns|design_point|levels|ranges|study_files)\.")
STUDIES = ("capacity", "curve", "excursion", "fatigue", "panel", "rp22", "stress-strength")
# Run in this order on the sample. Each command that takes --json needs a call here.
CALLS = [
    "status valve", "audit valve", "coverage valve", "check valve", "campaign list", "campaign show valve",
    "test list valve", "test show valve T6", "defect list valve", "evidence list valve", "report list valve",
    "report diff valve 3", "token list", "db verify --hash {hash}",
    "growth fit valve", "growth fit valve --model power-law", "growth history valve", "growth compare valve",
    "growth forecast valve --target 0.99", "growth project timed", "growth components valve",
    "plan tests --reliability 0.9 --true-reliability 0.99", "plan shown --tests 20",
    "programme valve", "compare valve A B", "configuration list valve", "defect show valve D2", "defect rank valve",
    "article list aged", "article show aged A", "article failures aged", "assess life.toml",
    "plan life --reliability 0.9 --shape 2 --units 6",
    "plan time --mtbf 100 --true-mtbf 300", "plan runs --accuracy 0.01", "plan design --factor 'speed=1:2 m/s'",
    "plan regression valve pressure --factor temperature", "plan variants variants.toml --campaign valve",
    "plan growth valve", *(f"assess {name}.toml" for name in STUDIES),
    "log valve --id T10 --defect Chatter -m pressure=20", "test amend valve T10 --stage rig --reason R",
    "import valve more.csv", "defect add valve Squeak --test T10", "defect edit valve Squeak --severity minor",
    "defect link valve Squeak T9", "defect fix valve Squeak --test T10", "defect verify valve Squeak",
    "defect reopen valve Squeak", "defect waive valve Squeak --by bench-1 --reason R",
    "test void valve T10 --reason R", "evidence add valve more.csv --test T1",
    "approve valve --waive R1 --by bench-1 --reason R",
]  # fmt: skip


def recorded():
    return set(RECORD.read_text("utf-8").splitlines()) if RECORD.exists() else set()


def documented(lines):
    """Those whose every name is in the manual's code. A key that is the sample's own is no field."""
    code = re.findall(r"```.*?```|`[^`]+`", " ".join(p.read_text("utf-8") for p in (ROOT / "docs").rglob("*.md")), re.S)
    words = {word.replace("-", "_") for word in re.findall(r"\w+(?:-\w+)*", " ".join(code))}
    return {line for line in lines if not OWN_KEYS.search(line) and set(_names(line)) <= words}


def _names(line):
    """That of the thing itself, and of its parameter."""
    kind, _, rest = line.replace("-", "_").partition(" ")
    rest = re.sub(r" (defaults to .*|may be left out|\(flag\)|argument \d.*|is a \w+)$", "", rest)
    if kind == "python":
        thing, _, parameter = rest.partition("(")
        return [thing.rpartition(".")[2], *re.findall(r"(\w+)=", parameter)]
    return [word.strip("_") for word in re.findall(r"\w+", rest)[-1:]]


def current():
    commands = dict(_commands(typer.main.get_command(app)))
    with TemporaryDirectory() as folder, chdir(folder), tracker.connect("tracker.db", author="bench-1") as db:
        sample.populate(db, Path())
        return {*_options(commands), *_json_fields(commands, db), *_routes(db), *_python()}


def _commands(command, name="tracker"):
    yield name, command
    for word, child in getattr(command, "commands", {}).items():
        yield from _commands(child, f"{name} {word}")


def _options(commands):
    for name, command in commands.items():
        yield f"command {name}"
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        for p in command.params:
            words = [f"argument {arguments.index(p) + 1}"] if p in arguments else [*p.opts, *p.secondary_opts]
            for word in words:
                yield f"command {name} {word}{' (flag)' if getattr(p, 'is_flag', False) else ''}"
                if not p.required:
                    yield f"command {name} {word} may be left out"


def _json_fields(commands, db):
    shutil.copytree(CASES / "studies", Path(), dirs_exist_ok=True)
    Path("variants.toml").write_text(VARIANTS, "utf-8")
    Path("more.csv").write_text("test,defects\nT11,0\n", "utf-8")
    timed = db.create_campaign("timed")
    timed.log(id="T1", duration=100)
    for hour in (2, 5, 11, 30, 70):
        timed.add_defect(f"Leak {hour}", test="T1", time=hour, fix_class="BD", effectiveness=0.7)
    aged = db.create_campaign("aged")
    for article, hours in (("A", 40), ("A", 70), ("B", 90), ("C", 300)):
        aged.log(article=article, duration=hours, defects=1, measurements={"play": hours})
    Path("life.toml").write_text('kind = "life"\ncampaign = "aged"\nat = 20\n', "utf-8")
    uncalled = {name for name, command in commands.items() if any("--json" in p.opts for p in command.params)}
    uncalled.discard("tracker send")  # it needs a server, and prints what `import` does
    digest = db.campaign("valve").audit()[0].hash
    for call in CALLS:
        name = max((name for name in commands if f"tracker {call} ".startswith(f"{name} ")), key=len)
        uncalled.discard(name)
        label = f"tracker {call}" if name == "tracker assess" else name  # each kind of study has its own fields
        yield from _fields(_answer(call.format(hash=digest)), f"json {label} ")
    assert not uncalled, f"Add a call to CALLS for {sorted(uncalled)}"


def _answer(call):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            main(["--db", "tracker.db", "--author", "bench-1", *shlex.split(call), "--json"])
        except SystemExit as ended:
            assert ended.code in (None, 0, 1), f"{call}: {err.getvalue()}"
    return json.loads(out.getvalue())


def _fields(value, path):
    if isinstance(value, list):
        for item in value:
            yield from _fields(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _fields(item, f"{path}.{key}")


def _routes(db):
    served = create_app(db)
    described = served.openapi()
    yield from (f"http GET {route.path}" for route in served.routes if getattr(route, "path", "") == "/health")
    for path, methods in described["paths"].items():
        for method, operation in methods.items():
            yield (route := f"http {method.upper()} {path}")
            yield from (f"{route} {p['in']} {p['name']}" for p in operation.get("parameters", ()))
            for media in operation.get("requestBody", {}).get("content", {}).values():
                body = media["schema"]
                for form in (body, *body.get("anyOf", ()), *body.get("allOf", ())):
                    named = described["components"]["schemas"].get(form.get("$ref", "").rpartition("/")[2], form)
                    yield from (f"{route} body {name}" for name in named.get("properties", ()))


def _python(module=tracker):
    for name in module.__all__:
        value = getattr(module, name)
        yield (path := f"python {module.__name__}.{name}")
        if inspect.ismodule(value):
            yield from _python(value)
        elif inspect.isclass(value):
            yield from _members(value, path)
        elif callable(value):
            yield from _parameters(value, path)


def _members(kind, path):
    if issubclass(kind, Exception):
        yield from (f"{path} is a {base.__name__}" for base in kind.__mro__[1:-3])
        return
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    own = [name for base in kind.__mro__ if base.__module__.startswith("tracker") for name in vars(base)]
    if fields and kind.__name__ in INPUTS:
        yield from _parameters(kind, path)
    for name in {*fields, *own}:
        if not name.startswith("_") or name in ("__enter__", "__contains__"):
            yield f"{path}.{name}"
            if inspect.isroutine(member := getattr(kind, name, None)):
                yield from _parameters(member, f"{path}.{name}")


def _parameters(function, path):
    """A line for each way to pass one, so that a new optional parameter takes no line away."""
    for place, p in enumerate((p for p in inspect.signature(function).parameters.values() if p.name != "self"), 1):
        if p.kind is p.VAR_KEYWORD:
            keywords = [key for form in typing.get_args(p.annotation) for key in getattr(form, "__annotations__", ())]
            yield from (f"{path}({key}=)" for key in keywords or ["**"])
        elif p.kind is p.VAR_POSITIONAL:
            yield f"{path}(*{place})"
        else:
            yield f"{path}({p.name}=)" if p.kind is p.KEYWORD_ONLY else f"{path}({place}: {p.name})"
            if p.default is not p.empty:
                simple = isinstance(p.default, str | int | float | tuple | None)
                yield f"{path}({p.name}=) defaults to {repr(p.default) if simple else 'an object'}"


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | documented(current()))), "utf-8")
