"""Applicants, the bank's decisions on them, and the terms of their loans."""

import numpy as np
from scipy.special import expit

from creditmart.simulate.arrears import risk_for
from creditmart.simulate.columns import Columns, stack, take
from creditmart.simulate.design import Design
from creditmart.simulate.parameters import APPLICATION_PD, CARD, MORTGAGE, log_odds

OPENING_BOOK = 0.18
"""The share of loans that are older than the tape. They join it as current loans."""

RETURNING = 0.2
"""The share of applications that come from the previous applicant."""

PILOT_APPLICANTS = 4
NO_MATURITY = 10_000
_PERSONAL = ("obligor", "region", "housing", "age", "income", "years_employed", "bureau_score")


def draw_applicants(design: Design, loans: int, random: np.random.Generator) -> Columns:
    """Applications, up to the one that makes `loans` accepted."""
    batches: list[Columns] = []
    while sum(batch["accepted"].sum() for batch in batches) < loans:
        size = loans * 3 // 2 + 10
        batch = _draw_people(design, size, random)
        batch["obligor"] += size * len(batches)
        batch |= _decide(batch, design, random)
        batches.append(batch)
    drawn = stack(batches)
    applicants = take(drawn, np.arange(np.flatnonzero(drawn["accepted"])[loans - 1] + 1))
    applicants["risk"] = risk_for(applicants["log_odds"], applicants["product"])
    return applicants | _draw_terms(applicants, random)


def _draw_people(design: Design, size: int, random: np.random.Generator) -> Columns:
    month = np.where(
        random.random(size) < OPENING_BOOK,
        random.integers(-23, 0, size),
        random.integers(0, design.months, size),
    )
    if design.pilot_months:
        after = random.integers(design.pilot_months, design.months, size)
        month = np.where(np.arange(size) < PILOT_APPLICANTS, 0, after)
    standing = random.normal(size=size)
    age = np.clip(21 + random.gamma(3.5, 5.5, size) + 2 * standing, 18, 80).round()
    people = {
        "obligor": np.arange(size),
        "region": random.choice(4, size, p=[0.3, 0.2, 0.3, 0.2]),
        "housing": np.digitize(random.normal(size=size) - 0.4 * standing, [-0.1, 1.1]),
        "age": age,
        "income": np.exp(10.6 + 0.15 * standing + random.normal(0, 0.4, size)).round(-2),
        "years_employed": ((age - 18) * random.beta(1.3, 3, size)).round(1),
        "bureau_score": 660 + 55 * standing + random.normal(0, 40, size),
    }
    is_new = random.random(size) >= RETURNING
    first_application = np.maximum.accumulate(np.arange(size) * is_new)
    people = {name: people[name][first_application] for name in _PERSONAL}
    drifted = design.has_drifted(month)
    score = people["bureau_score"] + random.normal(0, 15, size) - 50 * drifted
    burden = expit(-0.8 - 0.2 * standing + random.normal(0, 0.55, size) + 0.5 * drifted)
    at_address = random.exponential(60, size).round()
    return people | {
        "origination_month": month,
        "product": random.choice(3, size, p=[0.42, 0.23, 0.35]),
        "channel": random.choice(3, size, p=[0.4, 0.2, 0.4]),
        "bureau_score": np.clip(score, 300, 900).round(),
        "debt_to_income": burden.round(3),
        "recent_enquiries": random.poisson(np.exp(0.1 - 0.3 * standing)),
        "months_at_address": np.where(random.random(size) < 0.08, np.nan, at_address),
    }


def _decide(people: Columns, design: Design, random: np.random.Generator) -> Columns:
    """The bank sees the true risk through noise, so some good applicants are refused."""
    size = len(people["age"])
    true = log_odds(APPLICATION_PD, people) + design.hidden_risk * random.normal(size=size)
    return {
        "log_odds": true,
        "accepted": true + random.normal(0, 0.7, size) < -1.6,
        "origination_pd": expit(true + random.normal(0, 0.3, size)).round(6),
    }


def _draw_terms(applicants: Columns, random: np.random.Generator) -> Columns:
    product = applicants["product"]
    size = len(product)
    multiple = np.array([0.14, 3.2, 0.35])[product] * random.lognormal(0, 0.35, size)
    amount = np.maximum(applicants["income"] * multiple, 500).round(-2)
    years = np.where(
        product == MORTGAGE, random.choice([15, 20, 25, 30], size), random.integers(2, 8, size)
    )
    ltv = np.where(product == MORTGAGE, (0.35 + 0.7 * random.beta(4, 2.5, size)).round(3), np.nan)
    margin = np.array([0.03, 0.004, 0.015])[product] * random.random(size)
    maturity = applicants["origination_month"] + 12 * years
    return {
        "amount": amount,
        "maturity_month": np.where(product == CARD, NO_MATURITY, maturity),
        "interest_rate": (np.array([0.16, 0.035, 0.075])[product] + margin).round(4),
        "original_ltv": ltv,
        "usual_utilisation": expit(
            0.8 + 0.4 * applicants["log_odds"] + random.normal(0, 0.8, size)
        ),
    }
