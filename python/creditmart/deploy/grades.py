"""From a prediction to its grade."""

from pydantic import BaseModel

from creditmart.registry.version import Version
from creditmart.sql import number, text


class Band(BaseModel):
    """A grade and its upper bound: a one-year PD or, for a rating model, a rank."""

    grade: str
    pd_high: float


def grade_sql(version: Version, scale: list[Band], prediction: str) -> str:
    """The grade of a prediction. A PD is first converted to one year, as in the build."""
    if not scale:
        return "cast(null as varchar)"
    months = version.horizon_months
    if version.task == "pd" and months != 12:
        prediction = f"(1 - power(1 - {prediction}, {number(12 / months)}))"
    *bounded, last = scale
    if not bounded:
        return text(last.grade)
    branches = [f"when {prediction} < {number(b.pd_high)} then {text(b.grade)}" for b in bounded]
    return "\n        ".join(["case", *branches, f"else {text(last.grade)}"]) + "\n    end"
