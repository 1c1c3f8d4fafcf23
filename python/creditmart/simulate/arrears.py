"""The monthly Markov chain of a performing loan, and the default probabilities that it implies.

A loan's stage is the number of payments it is behind: 0 is current and 4 is default.
"""

import numpy as np
from scipy.special import expit

from creditmart.simulate.columns import Columns
from creditmart.simulate.design import HORIZON
from creditmart.simulate.economy import Economy

DEFAULT_STAGE = 4
STAY = 0.15
"""The chance that a late loan pays one instalment, and so stays in its stage."""

UNLIKELY_TO_PAY = 0.02
"""The share of first missed payments that are a default at once, such as a bankruptcy."""

PREPAYMENT = np.array([0.011, 0.007, 0.013])
"""The monthly chance, by product, that a current loan is repaid early."""

CYCLE_EFFECT = 0.65
DRIFT_EFFECT = 0.55
_ROLL_LOG_ODDS = np.array([np.nan, -0.35, 0.6, 1.5])
_AGES = np.arange(1000)
_SEASONING = 0.35 * (_AGES / 18) * np.exp(1 - _AGES / 18) - 0.2


def missed_payment_log_odds(
    loans: Columns, month: np.ndarray | int, economy: Economy | None
) -> np.ndarray:
    """The log-odds that a current loan misses this month's payment. No economy is a neutral one."""
    own = loans["risk"] + _SEASONING[month - loans["origination_month"]]
    if economy is None:
        return own
    drift = DRIFT_EFFECT * economy.design.has_drifted(month)
    return own + CYCLE_EFFECT * economy.cycle(month) + drift


def roll_chance(stage: np.ndarray | int, log_odds: np.ndarray) -> np.ndarray:
    """The chance that a late loan falls one more payment behind."""
    return (1 - STAY) * expit(_ROLL_LOG_ODDS[stage] + 0.25 * (log_odds + 4))


def draw_month(
    stage: np.ndarray, loans: Columns, month: int, economy: Economy, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each loan's next stage, whether it prepaid, and whether it defaulted without arrears."""
    log_odds = missed_payment_log_odds(loans, month, economy)
    draw = random.random(len(stage))
    prepayment = PREPAYMENT[loans["product"]]
    missing = (1 - prepayment) * expit(log_odds)
    is_current = stage == 0
    is_sudden = is_current & (draw < missing * UNLIKELY_TO_PAY)
    following = np.where(is_sudden, DEFAULT_STAGE, draw < missing)
    late = np.flatnonzero(stage)
    rolls = draw[late] < roll_chance(stage[late], log_odds[late])
    following[late] = np.select([rolls, draw[late] > 1 - STAY], [stage[late] + 1, stage[late]], 0)
    return following, is_current & (draw > 1 - prepayment), is_sudden


def default_probability(
    loans: Columns, month: np.ndarray, stage: np.ndarray | int, economy: Economy | None
) -> np.ndarray:
    """The exact chance of a default in the year after `month`, given the economy's path."""
    shares = [np.where(stage == each, 1.0, 0.0) for each in range(DEFAULT_STAGE)]
    defaulted = np.zeros(len(month))
    for ahead in range(1, HORIZON + 1):
        log_odds = missed_payment_log_odds(loans, month + ahead, economy)
        kept = shares[0] * (1 - PREPAYMENT[loans["product"]])
        missed = kept * expit(log_odds)
        current, arriving = kept - missed, missed * (1 - UNLIKELY_TO_PAY)
        for late in range(1, DEFAULT_STAGE):
            rolled = shares[late] * roll_chance(late, log_odds)
            current = current + shares[late] * (1 - STAY) - rolled
            shares[late], arriving = shares[late] * STAY + arriving, rolled
        defaulted += arriving + missed * UNLIKELY_TO_PAY
        shares[0] = current * (month + ahead < loans["maturity_month"])
    return defaulted


def risk_for(first_year_log_odds: np.ndarray, product: np.ndarray) -> np.ndarray:
    """The `risk` at which a new loan's first-year PD, in a neutral economy, has those log-odds."""
    grid = np.linspace(-14, 12, 521)
    start = np.zeros(len(grid), dtype=int)
    risk = np.empty(len(product))
    for code in range(len(PREPAYMENT)):
        new_loans = {
            "risk": grid,
            "product": start + code,
            "origination_month": start,
            "maturity_month": start + 2 * HORIZON,
        }
        pds = default_probability(new_loans, start, 0, None)
        # SciPy's logit rounds differently, which would change the bank that a seed gives.
        reached = np.log(pds / (1 - pds))
        risk[product == code] = np.interp(first_year_log_odds[product == code], reached, grid)
    return risk
