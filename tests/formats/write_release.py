"""Records what the current release promises and stores. Run it once, when the release is made:

PYTHONPATH=python:tests python tests/formats/write_release.py

It writes `public_names.json` and `bank.tar.xz`. The archive is a small simulated bank: settings,
a warehouse with a version of every method, each version's export, and the scores that it gave.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import yaml
from write_fixture import models

import creditmart
from creditmart.cli import app
from creditmart.simulate import simulate
from creditmart.warehouse import connect
from support.applications import applications
from support.public_names import public_names

MORE_MODELS = {
    "rejects": {"target": "application", "reject_inference": "fuzzy"},
    "quadratic": {"target": "application", "method": "discriminant", "covariance": "separate"},
    "ranked": {
        "target": "application",
        "method": "logit",
        "scale": "rank",
        "impute": "regression",
        "interactions": [["age", "income"]],
    },
    "residual_net": {"target": "application", "method": "neural_net", "on_regression": True},
    "application_expert": {
        "target": "application",
        "method": "expert",
        "tree": {"age": {"points": {18: 0, 70: 100}}},
    },
    "application_altman": {"target": "application", "method": "altman"},
    "lgd_in_default": {},
    "ccf": {},
}
STILL_LISTED = ("tuned", "application_forest", "behaviour", "lgd_two_stage")
ALTMAN_RATIOS = [
    *("working_capital_to_assets", "retained_earnings_to_assets", "ebit_to_assets"),
    *("equity_to_liabilities", "turnover_to_assets"),
]


def write_inputs(folder, inputs):
    for name, rows in inputs.items():
        rows.to_parquet(folder / f"{name}.parquet", index=False, compression="zstd")


def write_bank(folder):
    bank = simulate(loans=3000, months=72, companies=40)
    inputs = bank.inputs("loans", "performance", "cashflows", "ratings", "financials")
    rows = applications(500)
    rows["accepted"] = rows.index % 5 > 0
    rows["defaulted"] = rows["defaulted"].where(rows["accepted"])
    inputs["applications"] = rows
    listed = models() | MORE_MODELS
    listed["application_altman"]["ratios"] = dict.fromkeys(ALTMAN_RATIOS, "age")
    settings = {
        "inputs": {name: {"path": f"{name}.parquet"} for name in inputs},
        "segments": ["product"],
        "models": listed,
    }
    settings_file = folder / "creditmart.yml"
    settings_file.write_text(yaml.safe_dump(settings, sort_keys=False))
    write_inputs(folder, inputs)
    creditmart.build(settings_file)
    recalibrate = ["models", "recalibrate", "application_forest", "--central-tendency", "0.1"]
    app([*recalibrate, "-c", str(settings_file)], standalone_mode=False)
    write_exports(settings_file)

    # The fits needed a large bank. The archive keeps every version, but few rows and results.
    loans = [*inputs["loans"]["loan_id"][:20], *inputs["cashflows"]["loan_id"].unique()[:20]]
    for name in ("loans", "performance", "cashflows"):
        inputs[name] = inputs[name][inputs[name]["loan_id"].isin(loans)]
    for name in ("ratings", "financials"):
        companies = sorted(set(inputs["financials"]["obligor_id"]))[:8]
        inputs[name] = inputs[name][inputs[name]["obligor_id"].isin(companies)]
    write_inputs(folder, inputs | {"applications": rows[:30]})
    settings["models"] = {name: listed[name] for name in STILL_LISTED}
    settings_file.write_text(yaml.safe_dump(settings, sort_keys=False))
    compact(creditmart.build(settings_file))
    shutil.rmtree(folder / ".creditmart.duckdb.work")


def write_exports(settings_file):
    """Each version's export, and ten records with what the build predicted for them."""
    folder, expected = settings_file.parent, {}
    (folder / "exports").mkdir()
    with connect(folder / "creditmart.duckdb") as connection:
        scored = connection.sql("select model, version, target from scoring.models").fetchall()
    for name, version, target in scored:
        model = creditmart.load_model(name, settings_file, version=version)
        (folder / "exports" / f"{name}.json").write_text(model.to_json(), encoding="utf-8")
        columns = ["prediction", "scores.grade", *(f'"x_{x}" as "{x}"' for x in model.features)]
        with connect(folder / "creditmart.duckdb") as connection:
            rows = connection.sql(
                f"""select {", ".join(columns)}
                from marts.scores as scores join samples.{target} as sample using (record_id)
                where model = '{name}' and scores.as_of is not distinct from sample.as_of
                order by md5(record_id || coalesce(scores.as_of::varchar, '')) limit 10"""
            )
            expected[name] = rows.to_arrow_table().to_pydict()
    (folder / "expected.json").write_text(json.dumps(expected))


def compact(warehouse):
    """Copies the database to a new file, which leaves the first build's free blocks behind."""
    original = warehouse.rename(warehouse.with_name("original.duckdb"))
    with connect(warehouse, read_only=False) as connection:
        connection.execute(
            f"attach '{original}' (read_only); copy from database original to creditmart"
        )
    original.unlink()


def main():
    release = Path(__file__).with_name(f"release_{creditmart.__version__}")
    if release.exists():
        sys.exit(f"{release} is a record of what users have. Leave it as it is.")
    with tempfile.TemporaryDirectory() as scratch:
        names = public_names(Path(scratch) / "names")
        bank = Path(scratch) / "bank"
        bank.mkdir()
        write_bank(bank)
        shutil.make_archive(release / "bank", "xztar", bank)
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(names[name])}" for name in sorted(names))
    (release / "public_names.json").write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    main()
