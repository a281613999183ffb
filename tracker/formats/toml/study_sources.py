"""Where a plan's studies come from. Only a plan that is itself a file may name files on this machine."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from tracker.domain.errors import InputError
from tracker.domain.plan import Plan
from tracker.formats.source import Source

Studies = Callable[[str, str], Source]  # by its name as written, and the id of its requirement


def beside(plan: Source) -> Studies:
    return lambda name, _: plan.neighbour(name)


def sent_or_stored(uploads: Sequence[Source], plan: Plan | None) -> Studies:
    """The files that came with a request, known by their bare names; or else those that the campaign keeps."""
    sent = {upload.name.casefold(): upload for upload in uploads}
    claimed: dict[str, PurePosixPath] = {}

    def study(name: str, requirement: str) -> Source:
        same = [known for known in (plan.requirements if plan else ()) if known.study == name]
        stored = min(same, key=lambda known: known.id != requirement, default=None)
        texts = {**(stored.study_files or {}), name: stored.study_text or ""} if stored else {}

        def file(written: str) -> Source:
            path = PurePosixPath(written.replace("\\", "/"))
            if upload := sent.get(path.name.casefold()):
                path = path if written == name else PurePosixPath(name.replace("\\", "/")).parent / path
                if claimed.setdefault(upload.name, path) != path:
                    raise InputError(f"two files are named {upload.name}, and an upload has no folders. Rename one.")
                return Source(upload.name, upload.data)
            if written not in texts:
                raise InputError(f'the campaign does not have the file "{written}". Upload it too.')
            return Source(written, texts[written].encode())

        return replace(file(name), beside=file)

    return study
