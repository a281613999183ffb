"""The logo, and the photographs that were attached to the record."""

from base64 import b64encode
from dataclasses import dataclass
from io import BytesIO

from PIL import Image

from tracker.campaigns.attachments.blobs import checked_content
from tracker.campaigns.attachments.evidence import EvidenceFile, evidence_list
from tracker.campaigns.corrective.risks import by_risk
from tracker.campaigns.record import Record
from tracker.domain.ledger import DefectResult
from tracker.reporting.photographs import ENDINGS, as_jpeg

MOST_PHOTOGRAPHS = 12
_LOGO_BOX, _PHOTOGRAPH_BOX = (190, 52), (310, 230)  # in a browser's pixels


@dataclass(frozen=True, slots=True)
class Picture:
    source: str
    width: int


@dataclass(frozen=True, slots=True)
class Photograph:
    file: EvidenceFile
    defect: DefectResult | None
    picture: Picture


def logo_of(record: Record) -> Picture | None:
    settings = record.plan.settings
    if settings.logo_hash is None:
        return None
    return _shown(checked_content(record, settings.logo_hash, settings.logo or "the logo"), _LOGO_BOX)


def photographs_of(record: Record) -> tuple[list[Photograph], int]:
    """Those of the worst defects first, and how many more files are named like photographs."""
    defects = {defect.id: defect for defect in by_risk(record.ledger.defects)}
    order = {name: place for place, name in enumerate(defects)}
    files = [file for file in evidence_list(record) if file.name.lower().endswith(ENDINGS)]
    files.sort(key=lambda file: order.get(file.id, len(order)) if file.subject == "defect" else len(order))
    found = []
    for file in files[:MOST_PHOTOGRAPHS]:
        if picture := _shown(checked_content(record, file.hash, file.name), _PHOTOGRAPH_BOX):
            found.append(Photograph(file, defects.get(file.id) if file.subject == "defect" else None, picture))
    return found, len(files) - len(found)


def _shown(data: bytes, box: tuple[int, int]) -> Picture | None:
    if (jpeg := as_jpeg(data, 3 * box[0])) is None:
        return None
    width, height = Image.open(BytesIO(jpeg)).size
    fitted = max(round(min(box[0], box[1] * width / height)), 1)
    return Picture(f"data:image/jpeg;base64,{b64encode(jpeg).decode()}", fitted)
