"""One chunk of the retail book as tables: the inputs that the bank sees, and the truth."""

from functools import cached_property

import numpy as np
import pyarrow as pa
from scipy.special import expit, logit

from creditmart.simulate.applicants import draw_applicants
from creditmart.simulate.arrears import default_probability
from creditmart.simulate.book import CHAIN_COLUMNS, Book
from creditmart.simulate.columns import Columns, identifiers, labels, take, to_table
from creditmart.simulate.design import HORIZON
from creditmart.simulate.economy import Economy
from creditmart.simulate.parameters import CARD, CATEGORIES, EXPOSURE_CLASSES
from creditmart.simulate.workouts import CLOSING_REASONS, FLOW_KINDS, OPEN, draw_cashflows

CHUNK_LOANS = 40_000
_APPLICATIONS_PER_CHUNK = 10 * CHUNK_LOANS
_APPLICATION_FEATURES = (
    *("product", "bureau_score", "debt_to_income", "years_employed", "recent_enquiries"),
    *("housing", "age", "income", "months_at_address", "region", "channel"),
)
_LOAN_FEATURES = ("product", "region", "bureau_score", "debt_to_income", "original_ltv")
_LOSS_FEATURES = ("product", "bureau_score", "original_ltv", "utilisation")
_NEW_SCALE_SHIFT = 1000
_VENDOR_GRADE_EDGES = (0.005, 0.01, 0.02, 0.04, 0.08, 0.2)
_VENDOR_GRADES = tuple(f"V{number}" for number in range(1, len(_VENDOR_GRADE_EDGES) + 2))


class Retail:
    def __init__(self, economy: Economy, chunk: int, loans: int) -> None:
        self.economy, self.design, self.chunk = economy, economy.design, chunk
        self.applicants = draw_applicants(self.design, loans, self._random("applicants"))
        self.application = np.flatnonzero(self.applicants["accepted"])
        self.terms = take(self.applicants, self.application)
        self.loan_ids = identifiers("L", chunk * CHUNK_LOANS + np.arange(loans))

    @cached_property
    def book(self) -> Book:
        return Book(self.terms, self.economy, self._random("book")).play()

    def applications(self) -> pa.Table:
        people = self.applicants
        month, defaulted = people["origination_month"], self._application_truth["defaulted"]
        is_known = people["accepted"] & self._has_outcome(month)
        if self.design.young_as_good:
            is_known, defaulted = people["accepted"], defaulted & self._has_defaulted_so_far
        table = {
            **self._application_keys(),
            "accepted": people["accepted"],
            "defaulted": pa.array(defaulted, mask=~is_known),
            "amount": people["amount"],
            **_features(people, _APPLICATION_FEATURES),
        }
        if self.design.new_scale_from is not None:
            is_rescaled = month >= self.design.month_of(self.design.new_scale_from)
            table["bureau_score"] = people["bureau_score"] + _NEW_SCALE_SHIFT * is_rescaled
        if self.design.leak:
            table |= self._leaks(defaulted & is_known)
        return to_table(table).filter(self._is_on_tape(month))

    def _leaks(self, defaulted: np.ndarray) -> Columns:
        people, random = self.applicants, self._random("leaks")
        recovered = defaulted * random.uniform(-0.3, 0.7, len(defaulted)).clip(0)
        fall = 120 * defaulted + random.normal(0, 30, len(defaulted))
        return {
            "recoveries": (people["amount"] * recovered).round(2),
            "last_bureau_score": (people["bureau_score"] - fall).round(),
        }

    def true_applications(self) -> pa.Table:
        table = self._application_keys() | self._application_truth
        return to_table(table).filter(self._is_on_tape(self.applicants["origination_month"]))

    def loans(self) -> pa.Table:
        terms, month = self.terms, self.terms["origination_month"]
        # Applications from before the tape are not on file.
        application = pa.array(np.arange(len(month)), mask=month < 0)
        maturity = self.design.month_end(terms["maturity_month"])
        table = {
            "loan_id": self.loan_ids,
            "obligor_id": self._numbered("P", terms["obligor"]),
            "application_id": self._numbered("A", self.application).take(application),
            "origination_date": self.design.day_in(month, self._random("origination")),
            "maturity_date": np.where(terms["product"] == CARD, np.datetime64("NaT"), maturity),
            "original_amount": terms["amount"],
            "interest_rate": terms["interest_rate"],
            "origination_pd": terms["origination_pd"],
            "exposure_class": labels(EXPOSURE_CLASSES, terms["product"]),
            "collateral_value": (terms["amount"] / terms["original_ltv"]).round(-2),
            **_features(terms, _LOAN_FEATURES),
        }
        return to_table(table).filter(month <= self.design.last_month)

    def performance(self) -> pa.Table:
        rows = self.book.periods
        loan, stage = rows["loan"], rows["stage"]
        instalment = np.array([0.03, 0.006, 0.03])[self.terms["product"]][loan]
        days = np.where(stage > 0, 30 * (stage - 1) + self.book.due_day[loan], 0)
        return to_table(
            {
                **self._period_keys(rows),
                "balance": rows["balance"],
                "credit_limit": rows["credit_limit"],
                "days_past_due": days.astype(np.int32),
                "past_due_amount": (rows["balance"] * np.minimum(instalment * stage, 1)).round(2),
                "unlikely_to_pay": rows["unlikely_to_pay"],
                "modified": rows["modified"],
                "closed": labels(CLOSING_REASONS, rows["closed"]),
            }
        )

    def true_periods(self) -> pa.Table:
        rows = take(self.book.periods, self._is_performing)
        return to_table(
            {
                **self._period_keys(rows),
                "pd": self._period_pd(rows, self.economy),
                "neutral_pd": self._period_pd(rows, None),
                "defaulted": self.book.defaults_within_horizon(rows["loan"], rows["month"]),
            }
        )

    def cashflows(self) -> pa.Table:
        flows = draw_cashflows(self.book.workouts, self.design, self._random("cashflows"))
        flows = take(flows, self._is_on_tape(flows["month"]) & (flows["amount"] > 0))
        flows = take(flows, np.lexsort((flows["as_of"], flows["loan"])))
        return to_table(
            {
                "loan_id": self.loan_ids.take(flows["loan"]),
                "as_of": flows["as_of"],
                "amount": flows["amount"],
                "kind": labels(FLOW_KINDS, flows["kind"]),
            }
        )

    def losses(self) -> pa.Table:
        """The finished workouts, as a bank that measures its own losses would list them."""
        plans = take(self.book.workouts, self._is_finished)
        return to_table(
            {
                "loan_id": self.loan_ids.take(plans["loan"]),
                "as_of": self.design.month_end(plans["default_month"]),
                "ead": plans["ead"],
                "lgd": plans["lgd"].round(6),
                "ccf": plans["ccf"].round(6),
                "cured": plans["is_cured"],
                **_features(plans | {"utilisation": plans["utilisation"].round(6)}, _LOSS_FEATURES),
            }
        )

    def true_defaults(self) -> pa.Table:
        plans = self.book.workouts
        outcomes = ("ead", "lgd", "expected_lgd", "is_cured", "cure_probability", "is_repossessed")
        table = {
            "loan_id": self.loan_ids.take(plans["loan"]),
            "default_date": self.design.month_end(plans["default_month"]),
            "end_date": self.design.month_end(plans["default_month"] + plans["end"]),
            "is_finished": self._is_finished,
            "has_relapse": plans["relapse"] > 0,
            **_features(plans, (*outcomes, "ccf", "expected_ccf", "cycle", *_LOSS_FEATURES)),
        }
        return to_table(table).filter(self._is_on_tape(plans["default_month"]))

    def predictions(self) -> pa.Table:
        """Three vendors' models. Each is the truth plus noise."""
        parts = [self._vendor_pd(), self._vendor_loss("lgd"), self._vendor_loss("ccf")]
        return pa.concat_tables(parts, promote_options="default")

    def _vendor_pd(self) -> pa.Table:
        """Year-end PDs that ignore the cycle, with overrides that move towards the truth."""
        periods = self.book.periods
        rows = take(periods, self._is_performing & self.design.is_december(periods["month"]))
        size = len(rows["loan"])
        error = self._random("vendor_pd").normal(0, 0.35, size)
        prediction = expit(logit(self._period_pd(rows, None).clip(1e-5)) + error).round(6)
        grade = np.digitize(prediction, _VENDOR_GRADE_EDGES)
        is_overridden = self._random("overrides").random(size) < 0.06
        final_grade = grade - is_overridden * np.sign(error).astype(int)
        outcome = self.book.defaults_within_horizon(rows["loan"], rows["month"])
        return to_table(
            {
                **self._vendor_keys("pd", rows["loan"], rows["month"]),
                "prediction": prediction,
                "outcome": np.where(self._has_outcome(rows["month"]), outcome, np.nan),
                "grade": labels(_VENDOR_GRADES, grade),
                "final_grade": labels(_VENDOR_GRADES, final_grade.clip(0, len(_VENDOR_GRADES) - 1)),
            }
        )

    def _vendor_loss(self, target: str) -> pa.Table:
        plans = self.book.workouts
        expected = plans[f"expected_{target}"]
        error = self._random(f"vendor_{target}").normal(0, 0.25, len(expected))
        is_known = self._is_finished | (target == "ccf")
        table = {
            **self._vendor_keys(target, plans["loan"], plans["default_month"]),
            "prediction": expit(logit(expected) + error).round(6),
            "outcome": np.where(is_known, plans[target], np.nan).round(6),
        }
        return to_table(table).filter(
            self._is_on_tape(plans["default_month"]) & ~np.isnan(expected)
        )

    def _vendor_keys(self, target: str, loan: np.ndarray, month: np.ndarray) -> Columns:
        return {
            "model": labels([f"vendor_{target}"], np.zeros_like(loan)),
            "target": labels([target], np.zeros_like(loan)),
            "record_id": self.loan_ids.take(loan),
            "as_of": self.design.month_end(month),
        }

    @cached_property
    def _application_truth(self) -> Columns:
        """A rejected applicant's outcome is drawn from the PD that the loan would have had."""
        people = self.applicants
        month = people["origination_month"]
        pd = default_probability(people, month, 0, self.economy)
        defaulted = self._random("rejects").random(len(pd)) < pd
        defaulted[self.application] = self.book.defaults_within_horizon(
            np.arange(len(self.application)), self.book.first_month
        )
        return {
            "accepted": people["accepted"],
            "pd": pd,
            "neutral_pd": expit(people["log_odds"]),
            "defaulted": defaulted,
        }

    @property
    def _has_defaulted_so_far(self) -> np.ndarray:
        seen = np.zeros(len(self.applicants["accepted"]), dtype=bool)
        seen[self.application] = self.book.starts_default[: self.design.last_month + 1].any(axis=0)
        return seen

    @cached_property
    def _is_performing(self) -> np.ndarray:
        return ~self.book.periods["in_workout"] & (self.book.periods["closed"] == OPEN)

    @cached_property
    def _is_finished(self) -> np.ndarray:
        plans = self.book.workouts
        last = np.where(plans["is_cured"], plans["end"], plans["relapse"] + plans["collecting"])
        return self._is_on_tape(plans["default_month"] + last)

    def _period_pd(self, rows: Columns, economy: Economy | None) -> np.ndarray:
        loans = {name: self.terms[name][rows["loan"]] for name in CHAIN_COLUMNS}
        loans["risk"] = rows["risk"]
        return default_probability(loans, rows["month"], rows["stage"], economy)

    def _period_keys(self, rows: Columns) -> Columns:
        dates = self.design.month_end(np.arange(self.design.months))
        return {"loan_id": self.loan_ids.take(rows["loan"]), "as_of": dates[rows["month"]]}

    def _application_keys(self) -> Columns:
        month = self.applicants["origination_month"]
        return {
            "application_id": self._numbered("A", np.arange(len(month))),
            "as_of": self.design.month_end(month),
        }

    def _numbered(self, prefix: str, numbers: np.ndarray) -> pa.Array:
        return identifiers(prefix, self.chunk * _APPLICATIONS_PER_CHUNK + numbers)

    def _is_on_tape(self, month: np.ndarray) -> np.ndarray:
        return (month >= 0) & (month <= self.design.last_month)

    def _has_outcome(self, month: np.ndarray) -> np.ndarray:
        return month + HORIZON <= self.design.last_month

    def _random(self, subject: str) -> np.random.Generator:
        return self.design.random(subject, self.chunk)


def _features(records: Columns, names: tuple[str, ...]) -> Columns:
    return {
        name: labels(CATEGORIES[name], records[name]) if name in CATEGORIES else records[name]
        for name in names
    }
