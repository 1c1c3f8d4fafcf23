"""The `default_definition` section."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from creditmart.settings.base import Count, Section, Share

_BY_OBLIGOR = {"min_share": 0.01, "consecutive": True, "cross_default": True}
_MATERIALITY: dict[str, dict[str, Any]] = {
    "eba": {**_BY_OBLIGOR, "min_amount": 500, "retail_min_amount": 100},
    "uk": {**_BY_OBLIGOR, "min_amount": 440, "retail_min_amount": 0, "retail_min_share": 0},
}
LIMIT_CURRENCIES = {"eba": "EUR", "uk": "GBP"}


class DefaultDefinition(Section):
    materiality: Literal["eba", "uk"] | None = None
    """Fills in that supervisor's limits, where they are not given."""
    days_past_due: Count = 90
    cure_days_past_due: Count = 30
    probation_months: Annotated[int, Field(ge=0, le=120)] = 3
    modified_probation_months: Annotated[int, Field(ge=0, le=120)] = 12
    min_amount: Annotated[float, Field(ge=0)] = 0
    min_share: Share = 0
    retail_min_amount: Annotated[float, Field(ge=0)] | None = None
    retail_min_share: Share | None = None
    consecutive: bool = False
    """Whether the days count only while both limits are exceeded."""
    cross_default: bool = False

    @property
    def supervisors(self) -> dict[str, Any]:
        """The keys that stand as `materiality` filled them in."""
        filled = _MATERIALITY.get(self.materiality or "", {})
        return {key: value for key, value in filled.items() if value == getattr(self, key)}

    @model_validator(mode="before")
    @classmethod
    def _with_supervisors_limits(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return _MATERIALITY.get(str(given.get("materiality")), {}) | given

    @model_validator(mode="after")
    def _cure_is_no_later_than_default(self) -> Self:
        if self.cure_days_past_due > self.days_past_due and (
            "cure_days_past_due" in self.model_fields_set
        ):
            raise ValueError("cure_days_past_due cannot be above days_past_due")
        return self
