"""What follows a default. The whole workout is drawn on the day, so its final loss is known.

Months here count from the default. Shares are of EAD, in present value.
"""

import numpy as np
from scipy.special import expit

from creditmart.simulate import parameters as true
from creditmart.simulate.columns import Columns, draw_beta, stack
from creditmart.simulate.design import Design

CLOSING_REASONS = (None, "repaid", "written_off", "sold")
OPEN, REPAID, WRITTEN_OFF, SOLD = range(4)
FLOW_KINDS = ("recovery", "collateral_sale", "cost", "drawing")
RECOVERY, COLLATERAL_SALE, COST, DRAWING = range(4)

PROBATION, MODIFIED_PROBATION, MERGE_MONTHS = 3, 12, 9
RELAPSE = 0.12
"""The share of workouts with a false cure, which defaults again within `MERGE_MONTHS`."""


def plan_workouts(defaults: Columns, random: np.random.Generator) -> Columns:
    size = len(defaults["product"])
    cure_chance = expit(true.log_odds(true.CURE, defaults))
    mean_loss = expit(true.log_odds(true.LOSS_IF_NOT_CURED, defaults))
    is_cured = random.random(size) < cure_chance
    loss = np.where(is_cured, 0, draw_beta(mean_loss, 2.5, random))
    mean_cost = np.where(is_cured, true.MEAN_COST_IF_CURED, true.MEAN_COST_IF_NOT_CURED)
    cost = mean_cost * random.uniform(0.2, 1.8, size)
    return {
        "is_cured": is_cured,
        "loss": loss,
        "cost": cost,
        "lgd": loss + cost,
        "cure_probability": cure_chance,
        "expected_lgd": cure_chance * true.MEAN_COST_IF_CURED
        + (1 - cure_chance) * (mean_loss + true.MEAN_COST_IF_NOT_CURED),
        **_plan_course(defaults["product"], is_cured, loss, random),
    }


def _plan_course(
    product: np.ndarray, is_cured: np.ndarray, loss: np.ndarray, random: np.random.Generator
) -> Columns:
    size = len(product)
    false_clean = random.integers(1, 5, size)
    relapse = false_clean + PROBATION - 1 + random.integers(4, MERGE_MONTHS + 1, size)
    relapse *= random.random(size) < RELAPSE
    clean = relapse + np.minimum(random.geometric(0.3, size), 12)
    is_modified = is_cured & (random.random(size) < 0.12)
    cure = clean + np.where(is_modified, MODIFIED_PROBATION, PROBATION) - 1

    usual_length = np.array([18, 26, 20])[product]
    collecting = np.clip(random.gamma(4, usual_length / 4), 4, 44).astype(int)
    collecting = np.where(is_cured, cure - relapse, collecting)
    is_repossessed = (product == true.MORTGAGE) & (random.random(size) < 0.6 + 0.4 * loss)
    is_sold = (product != true.MORTGAGE) & (random.random(size) < 0.1)
    # Cards are written off after a year, and collections go on off the tape.
    on_tape = np.where((product == true.CARD) & ~is_sold, np.minimum(collecting, 12), collecting)
    draws = (product == true.CARD) & ~is_cured & (random.random(size) < 0.2)
    return {
        "false_clean": false_clean,
        "relapse": relapse,
        "clean": clean,
        "is_modified": is_modified,
        "collecting": collecting,
        "end": np.where(is_cured, cure, relapse + on_tape),
        "closing": np.select([is_cured, is_sold, loss < 0.005], [OPEN, SOLD, REPAID], WRITTEN_OFF),
        "lump_share": np.select([is_cured, is_repossessed, is_sold], [0.0, 0.92, 0.5], 0.0),
        "is_repossessed": is_repossessed & ~is_cured,
        "drawing": draws * random.uniform(0.005, 0.04, size),
    }


def workout_rows(plans: Columns, month: int) -> Columns:
    """What the tape shows of each workout in one month."""
    age, relapse = month - plans["default_month"], plans["relapse"]
    has_relapsed = (relapse > 0) & (age >= relapse)
    is_respite = (age >= plans["false_clean"]) & (age < relapse)
    is_clean = plans["is_cured"] & (age >= plans["clean"])
    is_flagged = plans["is_unlikely_to_pay"] & ~(has_relapsed | is_respite | is_clean)
    stage = np.select(
        [is_clean, is_respite | has_relapsed, is_flagged],
        [0, np.maximum(4 + age - relapse, 0), 1 + age],
        4 + age,
    )
    closed = np.where(age == plans["end"], plans["closing"], OPEN)
    # Interest is suspended in default, so payments lower the balance until a cure adds it back.
    interest = (1 - (1 + true.DISCOUNT_RATE) ** (-plans["end"] / 12)) * (age < plans["end"])
    to_collect = np.where(plans["is_cured"], interest, 1 - plans["loss"])
    collected = _collected(plans, age - relapse) * to_collect
    return {
        "stage": stage,
        "balance": plans["ead"] * (1 - collected) * (closed == OPEN),
        "unlikely_to_pay": is_flagged,
        "modified": plans["is_modified"] & (age == plans["clean"]),
        "closed": closed,
    }


def _collected(plans: Columns, months: np.ndarray) -> np.ndarray:
    """The share of all recoveries that instalments have brought in; they shrink over time."""
    progress = np.clip(months / plans["collecting"], 0, 1)
    return (1 - plans["lump_share"]) * (1 - (1 - progress) ** 2)


def draw_cashflows(plans: Columns, design: Design, random: np.random.Generator) -> Columns:
    """Dated payments whose present values add up to each workout's planned loss."""
    flows = _present_values(plans, design)
    workout = flows["workout"]
    default_month = plans["default_month"][workout]
    month = default_month + flows["age"]
    day = design.day_in(month, random)
    discount = _discount(design.month_end(default_month), day)
    amount = (flows["share"] * plans["ead"][workout] / discount).round(2)
    return {
        "loan": plans["loan"][workout],
        "month": month,
        "as_of": day,
        "amount": amount,
        "kind": flows["kind"],
    }


def _present_values(plans: Columns, design: Design) -> Columns:
    every = np.arange(len(plans["loan"]))
    is_cured, relapse = plans["is_cured"], plans["relapse"]
    # A cured borrower pays the interest missed, which makes up for the wait for the balance.
    start = plans["default_month"]
    interest = 1 - _discount(design.month_end(start), design.month_end(start + plans["end"]))
    recovered = np.where(is_cured, interest, 1 - plans["loss"] + plans["drawing"])

    paying = np.repeat(every, plans["collecting"])
    instalment = np.arange(len(paying)) - np.searchsorted(paying, paying) + 1
    terms = {name: plans[name][paying] for name in ("collecting", "lump_share")}
    step = _collected(terms, instalment) - _collected(terms, instalment - 1)
    lump_kind = np.where(plans["is_repossessed"], COLLATERAL_SALE, RECOVERY)
    first = np.ones_like(every)
    parts = [
        (paying, relapse[paying] + instalment, recovered[paying] * step, RECOVERY),
        (every, relapse + plans["collecting"], recovered * plans["lump_share"], lump_kind),
        (every, first, plans["drawing"], DRAWING),
        (every, first, plans["cost"] / 2, COST),
        (every, plans["end"], plans["cost"] / 2, COST),
    ]
    return stack(
        [
            {"workout": workout, "age": age, "share": share, "kind": np.full(len(workout), kind)}
            for workout, age, share, kind in parts
        ]
    )


def _discount(start: np.ndarray, day: np.ndarray) -> np.ndarray:
    return (1 + true.DISCOUNT_RATE) ** -((day - start).astype(int) / 365.25)
