"""How much each reject inference method helps or hurts, on simulated banks.

    python benchmarks/reject_inference.py

The simulator knows what rejected applicants would have done. Each model is fitted on one bank, and
judged on all the applicants of another. With hidden risk, underwriters saw more than the data hold.
"""

import argparse
from collections.abc import Iterator

import numpy as np
import pandas as pd

from creditmart.estimators.catalog import make_estimator
from creditmart.estimators.weighted import auc
from creditmart.simulate import simulate

METHODS = ["hard_cutoff", "parcelling", "fuzzy", "reweighting", "nearest_neighbour"]
NO_FEATURES = ["application_id", "as_of", "accepted", "defaulted", "true_outcome"]


def applicants(loans: int, seed: int, hidden_risk: float) -> pd.DataFrame:
    bank = simulate(loans=loans, months=48, seed=seed, cyclical=False, hidden_risk=hidden_risk)
    truth = bank.truth.applications.set_index("application_id")["defaulted"]
    rows = bank.applications
    rows = rows.assign(true_outcome=rows["application_id"].map(truth))
    # Late accepts have no outcome yet; the rejects of their months go too.
    last_date = rows["as_of"][rows["defaulted"].notna()].max()
    is_usable = (rows["defaulted"].notna() | ~rows["accepted"]) & (rows["as_of"] <= last_date)
    return rows[is_usable & rows["true_outcome"].notna()].astype(
        {"defaulted": "Float64", "true_outcome": float}
    )


def trials(loans: int, seed: int, hidden_risk: float) -> Iterator[dict[str, object]]:
    train, test = (applicants(loans, 2 * seed + side, hidden_risk) for side in (0, 1))
    seen = train["defaulted"].to_numpy(float, na_value=np.nan)
    fits = [("accepts only", {}, seen), ("every outcome known", {}, train["true_outcome"])]
    for factor in (1, 2):
        for method in METHODS:
            options = {"reject_inference": method, "reject_odds_factor": factor}
            fits.append((f"{method}, factor {factor}", options, seen))
    outcome, is_reject = test["true_outcome"].to_numpy(), ~test["accepted"].to_numpy()
    for name, options, y in fits:
        card = make_estimator("application", "scorecard", options)
        pds = card.fit(train.drop(columns=NO_FEATURES), y).predict(test)
        yield {
            "hidden risk": hidden_risk,
            "fit": name,
            "AUC": auc(outcome, pds, np.ones(len(pds))),
            "rejects' PD over bad rate": pds[is_reject].mean() / outcome[is_reject].mean(),
            "accepts' PD over bad rate": pds[~is_reject].mean() / outcome[~is_reject].mean(),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loans", type=int, default=12_000)
    parser.add_argument("--banks", type=int, default=5)
    given = parser.parse_args()
    found = pd.DataFrame(
        trial
        for hidden_risk in (0.0, 1.0)
        for seed in range(given.banks)
        for trial in trials(given.loans, seed, hidden_risk)
    )
    print(found.groupby(["hidden risk", "fit"], sort=False).mean().round(3).to_string())


if __name__ == "__main__":
    main()
