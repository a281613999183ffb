"""The options of reads. An unknown one is refused: a misspelt filter would give a wrong number that looks right."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from tracker.domain.fields import FILTER_FIELDS, LABEL_FIELDS
from tracker.web.api.field_models import with_fields


class Moment(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    as_of: str | None = Field(None, description="A revision, a day or a time.")

    def keywords(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)


class Paging(Moment):
    limit: int | None = Field(None, ge=1, description="Without it, the whole list.")
    offset: int = Field(0, ge=0)
    format: Literal["json", "csv"] = "json"

    def keywords(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True, exclude={"limit", "offset", "format"})


class TestList(with_fields(Paging, LABEL_FIELDS)):  # type: ignore[misc]
    outcome: str | None = None


class Points(Moment):
    points: bool = Field(True, description="Without them, a long curve is only summed up.")


class CurveList(with_fields(Paging, LABEL_FIELDS)):  # type: ignore[misc]
    tests: list[str] | None = Field(None, description="Without any, those that count.")


class DefectList(Paging):
    status: str | None = None
    component: str | None = None
    owner: str | None = None
    overdue: bool = False
    voided: bool = False


class Ranking(Paging):
    by: str = Field("cause", description="Or component.")


class Pair(Moment):
    a: str
    b: str
    confidence: float | None = None


class Export(Moment):
    format: str = "json"
    table: str | None = None


class Selected(with_fields(Moment, FILTER_FIELDS)):  # type: ignore[misc]
    confidence: float | None = None


class Fit(Selected):
    model: str | None = None
    method: str | None = None
    axis: str | None = None


class History(Fit, Paging):
    pass


class Comparison(Selected, Paging):
    axis: str | None = None


class Aged(Selected):
    age: str | None = Field(None, description="A characteristic to add up in place of hours.")


class Life(with_fields(Moment, FILTER_FIELDS)):  # type: ignore[misc]
    confidence: float | None = None
    at: float | None = None
    distribution: str | None = None
    shape: float | None = None
    age: str | None = None
    defect: str | None = None


class Target(Selected):
    target: float | None = None


class Report(Moment):
    format: str = "html"
    since: str | None = None
    confidence: float | None = None
    lang: str = "en"
