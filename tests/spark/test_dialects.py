"""Each macro with two spellings means the same on both engines."""

import math

import duckdb
import numpy as np
import pyarrow as pa
import pytest

from support.jinja import ENVIRONMENT, dbt_context

TEXTS = [
    "it's",
    "back\\slash\\",
    "\\'",
    "${spark.master}",
    "a\nb\t%s",
    "ΟΔΟΣ İzmir ǅ",
    '"; --',
    "😀",
]


@pytest.fixture(params=["duckdb", "spark"])
def rows(request, spark):
    """Runs SQL with Jinja in it over the table `given`."""

    def run(sql, given=None, **names):
        context = dbt_context(None, None, {}, {}, engine=request.param)
        sql = ENVIRONMENT.from_string(sql).render(context, **names)
        given = pa.table(given or {"x": [0]})
        if request.param == "duckdb":
            return duckdb.connect().register("given", given).sql(sql).fetchall()
        spark.createDataFrame(given).createOrReplaceTempView("given")
        return list(map(tuple, spark.sql(sql).collect()))

    return run


def each(rows, expression, values):
    given = {"n": range(len(values)), "x": values}
    return [value for (value,) in rows(f"select {expression} from given order by n", given)]


def test_users_text_stays_text(rows):
    listed = "{% for text in texts %}{{ creditmart.text(text) }}, {% endfor %}"
    assert rows(f"select {listed} 0", texts=TEXTS) == [(*TEXTS, 0)]


def test_numbers_as_text_read_as_in_python(rows):
    random = np.random.default_rng(0)
    values = [0.0, 1e7, -1e7, 1e15, 1e16, 1e-4, 1e-5, 0.001, 12345678.5, 1e100, 1.5e-300]
    values += (random.normal(size=300).round(5) * 10.0 ** random.integers(-8, 20, 300)).tolist()
    values = [float(f"{value:.12g}") for value in values]
    assert each(rows, "{{ creditmart.as_text('x') }}", values) == list(map(repr, values))
    assert each(rows, "{{ creditmart.as_text('x') }}", ["1E7", None]) == ["1E7", None]


def test_rounding_takes_halves_away_from_zero(rows):
    values = [(n + 0.5) / 1e9 for n in range(-20, 20)] + [0.1 + 0.2, -1 / 3, 123456.789]
    expected = [math.copysign(math.floor(abs(x * 1e9) + 0.5), x) / 1e9 for x in values]
    assert each(rows, "{{ creditmart.rounded('x') }}", values) == expected


def test_lower_case_goes_letter_by_letter(rows):
    assert each(rows, "{{ creditmart.lower_case('x') }}", ["ΟΔΟΣ İz É"]) == ["οδοσ iz é"]


def test_days_hex_and_the_last_known_value(rows):
    sql = """select {{ creditmart.days_between("date '2024-02-01'", "date '2024-03-02'") }},
        {{ creditmart.from_hex("'fffffffffffff'") }}"""
    assert rows(sql) == [(30, 2**52 - 1)]
    latest = "{{ creditmart.last_known('x', '(order by n rows unbounded preceding)') }}"
    assert each(rows, latest, [None, 1, None, 2]) == [None, 1, 1, 2]


def test_a_backward_range_has_no_rows(rows):
    numbers = "{{ creditmart.each_value(creditmart.numbers_between(2, 'x')) }}"
    found = rows(f"select x, {numbers} from given", {"x": [0, 2, 3]})
    assert sorted(found) == [(2, 2), (3, 2), (3, 3)]


def test_records_in_json_become_typed_rows(rows):
    records = "{{ creditmart.each_json_record('x', 'bins', {'bin': 'varchar', 'low': 'double'}) }}"
    given = {"x": ['{"bins": [{"bin": "é", "low": 0.1, "more": 1}, {"bin": "b"}]}', "{}"]}
    assert sorted(rows(f"select {records} from given", given)) == [("b", None), ("é", 0.1)]
