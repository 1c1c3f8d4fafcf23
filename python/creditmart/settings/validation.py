"""The `validation` section."""

import csv
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from creditmart.names import suggestion
from creditmart.project import PROJECT_DIR
from creditmart.settings.base import Count, Section, Share

Fraction = Annotated[float, Field(gt=0, lt=1)]


class HighIsAdverse(Section):
    amber: Annotated[float, Field(ge=0)]
    red: Annotated[float, Field(ge=0)]

    @model_validator(mode="after")
    def _red_is_worse(self) -> Self:
        if self.red < self.amber:
            raise ValueError("red must not be below amber, since a high value is the bad one")
        return self


class LowIsAdverse(Section):
    amber: Share
    red: Share

    @model_validator(mode="after")
    def _red_is_worse(self) -> Self:
        if self.red > self.amber:
            raise ValueError("red must not be above amber, since a low value is the bad one")
        return self


class Significance(LowIsAdverse):
    amber: Annotated[float, Field(ge=1e-9, le=0.5)]
    red: Annotated[float, Field(ge=1e-9, le=0.5)]


class Thresholds(Section):
    """Rows that replace those of the seed `policy.traffic_lights`."""

    p_value: Significance | None = None
    psi: HighIsAdverse | None = None
    auc_drop: HighIsAdverse | None = None
    auc: LowIsAdverse | None = None
    cycle_p_value: Significance | None = None
    pd_gap: HighIsAdverse | None = None
    loss_gap: HighIsAdverse | None = None


class Answer(Section):
    answer: Literal["yes", "partly", "no", "not_applicable"]
    evidence: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _an_answer_may_stand_alone(cls, given: Any) -> Any:
        return given if isinstance(given, dict) else {"answer": given}

    @field_validator("answer", mode="before")
    @classmethod
    def _yaml_reads_yes_as_true(cls, answer: Any) -> Any:
        return ("yes" if answer else "no") if isinstance(answer, bool) else answer


class Validation(Section):
    confidence: Annotated[float, Field(ge=0.5, le=0.9999)] = 0.95
    asset_correlation: Annotated[float, Field(ge=0.001, le=0.9)] = 0.12
    min_events: Count = 20
    """The fewest defaults, or other cases, on which a figure is trusted."""

    philosophy: dict[str, Literal["point_in_time", "through_the_cycle"]] = Field(
        default_factory=dict
    )
    weights: Literal["auto", "frequency", "sampling"] = "auto"
    development_auc: dict[str, Share] = Field(default_factory=dict)
    outside_champion: str | None = None
    accept_rate: Fraction = 0.8
    max_benchmark_ranks: Count = 200_000
    thresholds: Thresholds = Field(default_factory=Thresholds)
    checklist: dict[str, Answer | None] = Field(default_factory=dict)

    @field_validator("checklist")
    @classmethod
    def _answers_known_questions(cls, answers: dict[str, Any]) -> dict[str, Any]:
        for item in answers:
            if item not in (known := _checklist_items()):
                raise ValueError(f'there is no question "{item}". {suggestion(item, known)}')
        return answers


def _checklist_items() -> list[str]:
    seed = PROJECT_DIR / "seeds" / "policy__checklist.csv"
    return [row["item"] for row in csv.DictReader(seed.read_text("utf-8").splitlines())]
