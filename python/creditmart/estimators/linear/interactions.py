"""Interaction terms of a regression, and the marginal effects that allow for them."""

import itertools
from dataclasses import dataclass, field

import numpy as np

from creditmart.errors import UserError
from creditmart.estimators.base import Floats
from creditmart.estimators.preparation import Preparation
from creditmart.estimators.preparation.encoders import NumberEncoder
from creditmart.estimators.regression.glm import GlmFit
from creditmart.estimators.regression.links import mean_of, mean_slope
from creditmart.estimators.storage import Storable
from creditmart.sql import Dialect

_MAX_PRODUCTS = 500


@dataclass
class Interactions(Storable):
    """Products of prepared columns."""

    products: dict[str, list[list[int]]] = field(default_factory=dict)
    """By interaction, such as `age:income`: for each of its terms, the columns to multiply."""

    @classmethod
    def between(cls, groups: list[list[str]], preparation: Preparation) -> "Interactions":
        """Every product of one column from each feature of a group. Missing flags stay out."""
        terms, columns_of = preparation.terms, preparation.columns_of
        products = {}
        for group in groups:
            choices = [
                [at for at in columns_of[feature] if terms[at] != f"{feature} (missing)"]
                for feature in group
            ]
            if np.prod([len(choice) for choice in choices]) > _MAX_PRODUCTS:
                raise UserError(
                    f"interactions: {' by '.join(group)} would give more than {_MAX_PRODUCTS} "
                    "terms. Lower max_categories, or use segment_by."
                )
            if all(choices):
                products[":".join(group)] = list(map(list, itertools.product(*choices)))
        return cls(products)

    @property
    def _factors(self) -> list[list[int]]:
        return [factors for terms in self.products.values() for factors in terms]

    def terms(self, preparation: Preparation) -> list[str]:
        plain = preparation.terms
        return plain + [":".join(plain[at] for at in factors) for factors in self._factors]

    def columns_of(self, preparation: Preparation) -> dict[str, list[int]]:
        """The positions that belong to each feature and each interaction."""
        positions = itertools.count(len(preparation.terms))
        added = {name: [next(positions) for _ in terms] for name, terms in self.products.items()}
        return preparation.columns_of | added

    def extend(self, matrix: Floats) -> Floats:
        if not self.products:
            return matrix
        return np.column_stack([matrix, *(matrix[:, at].prod(axis=1) for at in self._factors)])

    def to_sql(self, preparation: Preparation, dialect: Dialect) -> list[str]:
        plain = preparation.to_sql(dialect)
        return plain + [" * ".join(plain[at] for at in factors) for factors in self._factors]

    def slope(self, column: int, matrix: Floats, estimates: Floats) -> float | Floats:
        """The derivative of the predictor by one prepared column, row by row."""
        slope = estimates[1 + column]
        for factors, estimate in zip(self._factors, estimates[1 + matrix.shape[1] :], strict=True):
            for at in np.flatnonzero(np.equal(factors, column)):
                slope = slope + estimate * matrix[:, np.delete(factors, at)].prod(axis=1)
        return slope


def marginal_effects(
    fit: GlmFit,
    preparation: Preparation,
    interactions: Interactions,
    matrix: Floats,
    weight: Floats,
) -> Floats:
    """The average marginal effect of each prepared column, with its interactions.

    For a number it is the derivative of the prediction. For an indicator it is the change from the
    reference category.
    """
    predictor = fit.predictor(interactions.extend(matrix))
    steepness = mean_slope(fit.link, predictor)
    effects = np.zeros(matrix.shape[1])
    for encoder, columns in zip(preparation.encoders, preparation.columns_of.values(), strict=True):
        if isinstance(encoder, NumberEncoder) and encoder.has_value:
            value, *columns = columns
            slope = interactions.slope(value, matrix, fit.estimates)
            effects[value] = np.average(steepness * slope, weights=weight)
        if not columns:
            continue
        steps = [interactions.slope(flag, matrix, fit.estimates) for flag in columns]
        reference = predictor - sum(
            matrix[:, at] * step for at, step in zip(columns, steps, strict=True)
        )
        before = mean_of(fit.link, reference)
        for flag, step in zip(columns, steps, strict=True):
            effects[flag] = np.average(mean_of(fit.link, reference + step) - before, weights=weight)
    return effects
