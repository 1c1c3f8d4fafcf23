"""Plays a book of loans forward, a month at a time and all loans at once."""

import numpy as np
from scipy.special import expit

from creditmart.simulate import arrears, workouts
from creditmart.simulate.arrears import DEFAULT_STAGE
from creditmart.simulate.columns import Columns, draw_beta, stack, take
from creditmart.simulate.design import HORIZON
from creditmart.simulate.economy import Economy
from creditmart.simulate.parameters import CARD, CCF, log_odds
from creditmart.simulate.workouts import MERGE_MONTHS, OPEN, REPAID

RISK_AFTER_CURE = 0.6
PAYDOWN = 0.08
"""The share of defaulting cards that owe less than a year before."""

CHAIN_COLUMNS = ("risk", "product", "origination_month", "maturity_month")


class Book:
    """After `play`, `periods` has the tape's rows and `workouts` a row per planned workout."""

    def __init__(self, loans: Columns, economy: Economy, random: np.random.Generator) -> None:
        self.loans = {**loans, "risk": loans["risk"].copy()}
        self.economy, self.design, self.random = economy, economy.design, random
        size = len(loans["product"])
        self.is_card = loans["product"] == CARD
        self.first_month = np.maximum(loans["origination_month"], 0)
        self.due_day = random.integers(1, 30, size)
        self.is_open = np.zeros(size, dtype=bool)
        self.stage = np.zeros(size, dtype=int)
        self.limit = np.where(self.is_card, loans["amount"], np.nan)
        self.balance = np.where(
            self.is_card, self.limit * loans["usual_utilisation"], self._opening_balance()
        ).round(2)
        # The last year's balances and limits, by month modulo the horizon.
        self.past_balance = np.tile(self.balance, (HORIZON, 1))
        self.past_limit = np.tile(self.limit, (HORIZON, 1))
        self.starts_default = np.zeros((self.design.months + HORIZON, size), dtype=bool)
        self.in_workout = np.zeros(size, dtype=bool)
        nobody = np.arange(0)
        self.running = self._plan(nobody, 0, np.zeros(0, dtype=bool))
        self._planned = [self.running]

    def play(self) -> "Book":
        """Runs a year past the tape, so that every outcome is known."""
        on_tape = []
        for month in range(self.design.months + HORIZON):
            rows = self._play_month(month)
            if month <= self.design.last_month:
                on_tape.append(rows)
        self.periods = stack(on_tape)
        self.workouts = stack(self._planned)
        return self

    def defaults_within_horizon(self, loan: np.ndarray, month: np.ndarray) -> np.ndarray:
        ahead = [self.starts_default[month + step, loan] for step in range(1, HORIZON + 1)]
        return np.any(ahead, axis=0)

    def _play_month(self, month: int) -> Columns:
        size = len(self.stage)
        events = {
            "closed": np.full(size, OPEN, dtype=np.int8),
            "unlikely_to_pay": np.zeros(size, dtype=bool),
            "modified": np.zeros(size, dtype=bool),
        }
        self._move_performing(month, events)
        self._move_workouts(month, events)
        self.is_open |= self.first_month == month
        loan = np.flatnonzero(self.is_open)
        self.balance[loan] = self.balance[loan].round(2)
        self.past_balance[month % HORIZON] = self.balance
        self.past_limit[month % HORIZON] = self.limit
        self.is_open &= events["closed"] == OPEN
        return {
            "loan": loan,
            "month": np.full(len(loan), month, dtype=np.int16),
            "stage": self.stage[loan].astype(np.int16),
            "balance": self.balance[loan],
            "credit_limit": self.limit[loan],
            "risk": self.loans["risk"][loan],
            "in_workout": self.in_workout[loan],
            **take(events, loan),
        }

    def _move_performing(self, month: int, events: Columns) -> None:
        loan = np.flatnonzero(self.is_open & ~self.in_workout)
        terms = {name: self.loans[name][loan] for name in CHAIN_COLUMNS}
        stage, is_prepaid, is_sudden = arrears.draw_month(
            self.stage[loan], terms, month, self.economy, self.random
        )
        self.stage[loan] = stage
        self._pay(loan[stage == 0], month)
        self._draw_down(loan[(stage > 0) & self.is_card[loan]], month)

        repaid = loan[is_prepaid | ((stage == 0) & (month >= terms["maturity_month"]))]
        events["closed"][repaid] = REPAID
        self.balance[repaid] = 0

        has_defaulted = stage == DEFAULT_STAGE
        plans = self._plan(loan[has_defaulted], month, is_sudden[has_defaulted])
        self._planned.append(plans)
        self.running = stack([self.running, plans])
        self.in_workout[plans["loan"]] = True

    def _move_workouts(self, month: int, events: Columns) -> None:
        plans = self.running
        loan, age = plans["loan"], month - plans["default_month"]
        rows = workouts.workout_rows(plans, month)
        for name, values in events.items():
            values[loan] = rows[name]
        self.stage[loan] = rows["stage"]
        self.starts_default[month, loan] = (age == 0) | (age == plans["relapse"])

        # A lasting cure stays current until a new default would no longer join its workout.
        is_watched = age > plans["end"]
        self.balance[loan[~is_watched]] = rows["balance"][~is_watched]
        self._pay(loan[is_watched], month)
        is_due = is_watched & (month >= self.loans["maturity_month"][loan])
        events["closed"][loan[is_due]] = REPAID
        is_released = age == plans["end"] + MERGE_MONTHS
        self.loans["risk"][loan[is_released]] += RISK_AFTER_CURE
        self.in_workout[loan[is_released]] = False
        self.running = take(plans, ~is_released & (events["closed"][loan] == OPEN))

    def _plan(self, loan: np.ndarray, month: int, is_sudden: np.ndarray) -> Columns:
        facts = {
            name: self.loans[name][loan] for name in ("product", "bureau_score", "original_ltv")
        }
        default_month = np.full(len(loan), month)
        facts["cycle"] = self.economy.cycle(default_month)
        drawn, limit = self._a_year_before(loan, default_month)
        ead = self.balance[loan].round(2)
        has_reference = self.is_card[loan] & (month - HORIZON >= self.first_month[loan])
        undrawn = np.where(has_reference & (limit > drawn), limit - drawn, np.nan)
        mean_ccf = self._mean_ccf(loan, drawn / limit, default_month)
        return {
            "loan": loan,
            "default_month": default_month,
            "ead": ead,
            "is_unlikely_to_pay": is_sudden,
            "utilisation": np.where(has_reference, drawn / limit, np.nan),
            "ccf": np.maximum((ead - drawn) / undrawn, 0),
            "expected_ccf": np.where(np.isnan(undrawn), np.nan, mean_ccf),
            **facts,
            **workouts.plan_workouts(facts, self.random),
        }

    def _pay(self, loan: np.ndarray, month: int) -> None:
        """A month of a current loan: an annuity payment, or a card's spending and repayment."""
        card, amortising = loan[self.is_card[loan]], loan[~self.is_card[loan]]
        left = np.maximum(self.loans["maturity_month"][amortising] - month, 0)
        self.balance[amortising] *= self._owed(amortising, left) / self._owed(amortising, left + 1)

        raised = card[self.random.random(len(card)) < 0.008]
        self.limit[raised] = (self.limit[raised] * 1.25).round(-2)
        usual = self.loans["usual_utilisation"][card]
        usual = usual + 0.4 * (1 - usual) * self.design.has_drifted(month)
        used = 0.7 * self.balance[card] / self.limit[card] + 0.3 * usual
        used += self.random.normal(0, 0.06, len(card))
        self.balance[card] = self.limit[card] * np.clip(used, 0.01, 0.99)

    def _draw_down(self, card: np.ndarray, month: int) -> None:
        """Moves a late card's balance towards the EAD of its true CCF, reaching it at default."""
        months_to_go = DEFAULT_STAGE - self.stage[card]
        drawn, limit = self._a_year_before(card, month + months_to_go)
        mean = self._mean_ccf(card, drawn / limit, month + months_to_go)
        ccf = draw_beta(np.minimum(mean / (1 - PAYDOWN), 0.99), 3.0, self.random)
        pays_down = self.random.random(len(card)) < PAYDOWN
        ead = np.where(pays_down, drawn * (1 - 0.3 * ccf), drawn + ccf * (limit - drawn))
        self.balance[card] += (ead - self.balance[card]) / (months_to_go + 1)

    def _a_year_before(self, loan: np.ndarray, month: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.past_balance[month % HORIZON, loan], self.past_limit[month % HORIZON, loan]

    def _mean_ccf(self, loan: np.ndarray, utilisation: np.ndarray, month: np.ndarray) -> np.ndarray:
        facts = {
            "bureau_score": self.loans["bureau_score"][loan],
            "utilisation": utilisation,
            "cycle": self.economy.cycle(month),
        }
        return expit(log_odds(CCF, facts))

    def _opening_balance(self) -> np.ndarray:
        every, maturity = np.arange(len(self.is_card)), self.loans["maturity_month"]
        at_start = self._owed(every, maturity - self.loans["origination_month"])
        return self.loans["amount"] * self._owed(every, maturity - self.first_month) / at_start

    def _owed(self, loan: np.ndarray, payments_left: np.ndarray) -> np.ndarray:
        """Proportional to an annuity's balance."""
        return 1 - (1 + self.loans["interest_rate"][loan] / 12) ** -payments_left
