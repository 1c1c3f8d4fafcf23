"""How one feature becomes columns, in Python and in SQL side by side."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from creditmart.estimators.base import Floats
from creditmart.estimators.bins import fold
from creditmart.estimators.storage import Storable
from creditmart.sql import Dialect


def flag_sql(condition: str) -> str:
    return f"case when {condition} then 1 else 0 end"


def numbers_of(column: pd.Series) -> Floats:
    values: Floats = column.to_numpy(dtype=float, na_value=np.nan)
    return np.where(np.isfinite(values), values, np.nan)


@dataclass
class NumberEncoder(Storable):
    """A numeric feature: imputed, clipped and scaled, with an optional missing-value flag."""

    feature: str
    fill: float
    has_value: bool = True
    """False when every known value is the same, so that only the flag can tell anything."""

    has_flag: bool = False
    limits: list[float] | None = None
    centre: float = 0.0
    spread: float = 1.0
    knots: list[float] = field(default_factory=list)
    knot_scores: list[float] = field(default_factory=list)
    """With `knots`, a piecewise-linear scale that takes the place of centre and spread."""

    helpers: list["NumberEncoder"] = field(default_factory=list)
    slopes: list[float] = field(default_factory=list)
    """Regression imputation: a missing value is `fill` plus these slopes times the `helpers`."""

    @property
    def terms(self) -> list[str]:
        return [self.feature] * self.has_value + [f"{self.feature} (missing)"] * self.has_flag

    @property
    def needs(self) -> list[str]:
        return [self.feature, *(helper.feature for helper in self.helpers)]

    def columns(self, X: pd.DataFrame) -> list[Floats]:
        numbers = numbers_of(X[self.feature])
        is_missing = np.isnan(numbers)
        values = [self._scaled(self.filled(X))] if self.has_value else []
        return [*values, is_missing.astype(float)] if self.has_flag else values

    def filled(self, X: pd.DataFrame) -> Floats:
        """The values before scaling."""
        numbers = numbers_of(X[self.feature])
        guess: float | Floats = self.fill
        for helper, slope in zip(self.helpers, self.slopes, strict=True):
            guess = guess + slope * helper.filled(X)
        numbers = np.where(np.isnan(numbers), guess, numbers)
        return numbers if self.limits is None else np.clip(numbers, self.limits[0], self.limits[1])

    def _scaled(self, values: Floats) -> Floats:
        if self.knots:
            return np.interp(values, self.knots, self.knot_scores)
        return (values - self.centre) / self.spread

    def to_sql(self, dialect: Dialect) -> list[str]:
        value = self._scaled_sql(self.filled_sql(dialect), dialect)
        flag = flag_sql(f"{dialect.numeric(self.feature)} is null")
        return [value] * self.has_value + [flag] * self.has_flag

    def filled_sql(self, dialect: Dialect) -> str:
        helpers = [helper.filled_sql(dialect) for helper in self.helpers]
        guess = dialect.linear(self.fill, self.slopes, helpers)
        value = f"coalesce({dialect.numeric(self.feature)}, {guess})"
        if self.limits is None:
            return value
        return dialect.clipped(value, self.limits[0], self.limits[1])

    def _scaled_sql(self, value: str, dialect: Dialect) -> str:
        number = dialect.number
        if not self.knots:
            is_plain = (self.centre, self.spread) == (0, 1)
            return (
                value
                if is_plain
                else f"(({value} - {number(self.centre)}) / {number(self.spread)})"
            )
        branches = [f"when {value} < {number(self.knots[0])} then {number(self.knot_scores[0])}"]
        for (low, start), (high, end) in pairwise(zip(self.knots, self.knot_scores, strict=True)):
            slope = number((end - start) / (high - low))
            line = f"{number(start)} + {slope} * ({value} - {number(low)})"
            branches.append(f"when {value} < {number(high)} then {line}")
        return f"case {' '.join(branches)} else {number(self.knot_scores[-1])} end"


@dataclass
class CategoryEncoder(Storable):
    """A text feature: an indicator for each category but the commonest, which is the reference.

    Rare and unseen categories share one indicator, and missing values have another. Where such an
    indicator had too few training rows, its values count as the reference.
    """

    feature: str
    categories: list[str]
    has_other: bool = False
    has_flag: bool = False

    @property
    def terms(self) -> list[str]:
        named = [f"{self.feature}={category}" for category in self.categories[1:]]
        other, missing = f"{self.feature} (other)", f"{self.feature} (missing)"
        return named + [other] * self.has_other + [missing] * self.has_flag

    @property
    def needs(self) -> list[str]:
        return [self.feature]

    def codes(self, X: pd.DataFrame) -> np.ndarray:
        """0 for the reference, else one more than the position of the row's flag."""
        folded, count = fold(X[self.feature]), len(self.categories)
        found = pc.index_in(folded, value_set=self._folded()).fill_null(count * self.has_other)
        missing = (count + self.has_other) * self.has_flag
        return np.where(folded.is_null().to_numpy(zero_copy_only=False), missing, found.to_numpy())

    def columns(self, X: pd.DataFrame) -> list[Floats]:
        codes = self.codes(X)
        return [(codes == at + 1).astype(float) for at in range(len(self.terms))]

    def to_sql(self, dialect: Dialect) -> list[str]:
        column = dialect.category(self.feature)
        known = [dialect.text(category) for category in self._folded().to_pylist()]
        tests = [f"{column} = {category}" for category in known[1:]]
        tests += [f"{column} not in ({', '.join(known)})"] * self.has_other
        tests += [f"{column} is null"] * self.has_flag
        return [flag_sql(test) for test in tests]

    def _folded(self) -> pa.Array:
        return fold(self.categories)


Encoder = NumberEncoder | CategoryEncoder
