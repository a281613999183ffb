"""Renders a template to HTML, in a sandbox and with every value escaped."""

import traceback
from collections import defaultdict
from collections.abc import Callable, Mapping
from gettext import NullTranslations
from itertools import count
from pathlib import Path

from jinja2 import BaseLoader, Environment, StrictUndefined, TemplateNotFound, TemplateSyntaxError

from tracker.campaigns.corrective.risks import is_serious
from tracker.domain.bundled import bundled
from tracker.domain.controls import Command
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.text import fold
from tracker.formats.output import PathLike
from tracker.reporting import wording
from tracker.reporting.html.sandbox import BUILT_IN, Sandbox

_APPROVERS = ("approved", "approved by", "approver", "утвердил", "утверждаю", "утверждено")  # a signatory's role


def render(
    template: str,
    context: Mapping[str, object],
    translations: NullTranslations,
    folder: Path | None = None,
    notify: Callable[[str], None] = lambda _: None,
) -> str:
    """A file in `folder` takes the place of the built-in one of that name."""
    loader = _Loader(folder)
    try:
        html = _environment(translations, loader).get_template(template).render(context)
    except Exception as error:  # a template is a program, and can fail in any way that Python can
        if not loader.own:
            raise
        raise InputError(loader.explain(error)) from None
    if folder and not loader.own:
        notify(f"{folder} has no file that this report uses, such as {template}, so the built-in ones served.")
    return wording.printable(html)


def template_folder(given: PathLike) -> Path:
    folder = Path(given).expanduser()
    if not folder.is_dir():
        raise InputError(
            Advice(
                "{folder} is not a folder of templates. {copy} makes one.",
                folder=folder,
                copy=Command("report templates DIR"),
            )
        )
    return folder


def file_within(folder: Path, name: str) -> Path | None:
    """None also where `..` or a link leads out of the folder."""
    try:
        path = (folder / name).resolve()
        return path if path.is_relative_to(folder.resolve()) and path.is_file() else None
    except (OSError, RuntimeError, ValueError):
        return None


def copy_templates(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files written, and those that were there already and stay as they are."""
    source = bundled("reports")
    written, kept = [], []
    for file in sorted(file for file in source.rglob("*") if file.suffix in (".j2", ".css")):
        target = folder / file.relative_to(source)
        if target.exists() or target.is_symlink():
            kept.append(target)
            continue
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            with target.open("xb") as copy:
                copy.write(file.read_bytes())
        except OSError as error:
            raise InputError(f"{target} cannot be written: {error.strerror}. Name another folder.") from None
        written.append(target)
    return written, kept


class _Loader(BaseLoader):
    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self.own: list[str] = []  # the user's files that were read
        self.read: set[str] = set()

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, None]:
        if self.folder and not template.startswith(BUILT_IN) and (file := file_within(self.folder, template)):
            self.own.append(str(file))
        elif self.folder and not template.startswith(BUILT_IN) and (self.folder / template).is_symlink():
            self.own.append(str(self.folder / template))
            raise TemplateNotFound(template)
        elif not (file := file_within(bundled("reports"), template.removeprefix(BUILT_IN))):
            raise TemplateNotFound(template)
        self.read.add(str(file))
        content = file.read_bytes()
        try:
            return content.decode("utf-8-sig"), str(file), None
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
            raise TemplateSyntaxError("this is not UTF-8. Save the file as UTF-8", line, template, str(file)) from None

    def explain(self, error: Exception) -> str:
        """Names the last line of the user's own that ran, or else the last of any template."""
        frames = traceback.extract_tb(error.__traceback__)
        places = [(frame.filename, frame.lineno) for frame in frames if frame.filename in self.read]
        cause = str(error) or type(error).__name__
        if isinstance(error, TemplateSyntaxError):
            places, cause = [(error.filename or self.own[-1], error.lineno)], error.message or cause
        elif isinstance(error, TemplateNotFound):
            cause = f'there is no template "{error.name}". It must be built in, or lie within {self.folder} itself'
        elif isinstance(error, RecursionError):
            cause = "templates or macros call one another without end"
        places = [place for place in places if place[0] in self.own] or places
        where = "{}, line {}".format(*places[-1]) if places else self.own[-1]
        return f"{where}: {cause.rstrip('.')}. No report was written."


def _environment(translations: NullTranslations, loader: BaseLoader) -> Sandbox:
    environment = Sandbox(
        loader=loader,
        auto_reload=False,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=["jinja2.ext.i18n"],
    )
    environment.policies["ext.i18n.trimmed"] = True
    environment.install_gettext_translations(translations, newstyle=True)  # type: ignore[attr-defined]
    del environment.globals["lipsum"], environment.filters["random"]  # a revision always gives the same report
    counters: dict[str, count[int]] = defaultdict(lambda: count(1))
    environment.globals["next_number"] = lambda series: next(counters[series])
    environment.filters.update(
        wording.filters(translations.gettext),
        brief=wording.brief,
        gist=wording.gist,
        stopped=wording.stopped,
        css=_css_escaped,
    )
    environment.tests.update(serious=is_serious, approver=lambda role: fold(role) in _APPROVERS)
    return environment


def _css_escaped(text: str) -> str:
    """For use between the quotes of a CSS string, where HTML's escapes mean nothing."""
    return "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in wording.printable(text))
