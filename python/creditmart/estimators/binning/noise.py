"""How much IV a feature can get by chance. It does not depend on the scale of the weights."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from creditmart.estimators.base import Training
from creditmart.estimators.binning.evidence import DIGITS


@dataclass(frozen=True)
class Noise:
    """One typical good's share of all goods, and one bad's of all bads: 1 / goods and 1 / bads."""

    good_share: float
    bad_share: float

    @classmethod
    def of(cls, training: Training) -> Self:
        """Identical rows count as one record, so copying rows or scaling weights changes nothing.

        Where the same feature values occur as both good and bad, the rows are a cell of a table of
        counts, or have an inferred outcome. They are not single records and are skipped. If all
        rows are like that, the noise is 0.
        """
        hashes = pd.util.hash_pandas_object(training.X, index=False).to_numpy()
        records = pd.factorize(hashes)[0]
        bads = np.bincount(records, training.weight * training.y)
        goods = np.bincount(records, training.weight * (1 - training.y))
        shares = []
        for own, other in ((goods, bads), (bads, goods)):
            alone = own[(own > 0) & (other == 0)]
            shares.append(round(np.median(alone) / own.sum(), DIGITS) if len(alone) else 0.0)
        return cls(*shares)

    @property
    def iv(self) -> float:
        """The mean IV of one arbitrary cut in a feature that predicts nothing."""
        return self.good_share + self.bad_share
