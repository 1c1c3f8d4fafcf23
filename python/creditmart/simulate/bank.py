"""The whole bank: in chunks for writing, or in memory with its truth."""

import datetime
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

import pandas as pd
import pyarrow as pa

from creditmart.simulate import corporate, parameters
from creditmart.simulate.corporate import CHUNK_COMPANIES, Corporate
from creditmart.simulate.design import Design
from creditmart.simulate.economy import Economy
from creditmart.simulate.retail import CHUNK_LOANS, Retail

_RETAIL = ("applications", "loans", "performance", "cashflows", "losses", "predictions")
_CORPORATE = ("ratings", "financials", "exposures")
INPUTS = (*_RETAIL, *_CORPORATE, "grade_history", "macro")


def input_chunks(design: Design, inputs: Collection[str]) -> Iterator[tuple[str, pa.Table]]:
    """Each of `inputs` by name, a bounded piece at a time."""
    economy = Economy(design)
    for names, chunks in ((_RETAIL, _retail(economy)), (_CORPORATE, _corporate(design))):
        if wanted := [name for name in names if name in inputs]:
            for chunk in chunks:
                yield from ((name, getattr(chunk, name)()) for name in wanted)
    if "grade_history" in inputs:
        yield "grade_history", corporate.grade_history(economy)
    if "macro" in inputs:
        yield "macro", economy.table()


def _retail(economy: Economy) -> Iterator[Retail]:
    for chunk, size in enumerate(_sizes(economy.design.loans, CHUNK_LOANS)):
        yield Retail(economy, chunk, size)


def _corporate(design: Design) -> Iterator[Corporate]:
    for chunk, size in enumerate(_sizes(design.company_count, CHUNK_COMPANIES)):
        yield Corporate(design, chunk, size)


def _sizes(total: int, most: int) -> list[int]:
    return [min(most, total - start) for start in range(0, total, most)]


def _frame(*tables: pa.Table) -> pd.DataFrame:
    whole = pa.concat_tables(tables)
    frame = whole.to_pandas(date_as_object=False)
    booleans = [field.name for field in whole.schema if field.type == pa.bool_()]
    return frame.astype({name: "boolean" for name in booleans if whole[name].null_count})


class _LazyTable:
    """A DataFrame that is built on first use, by calling the method of its name on each chunk."""

    def __init__(self, chunks: str, prefix: str = "") -> None:
        self.chunks, self.prefix = chunks, prefix

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, holder: object, owner: type) -> pd.DataFrame:
        chunks = getattr(holder, self.chunks)
        frame = _frame(*(getattr(chunk, self.prefix + self.name)() for chunk in chunks))
        setattr(holder, self.name, frame)
        return frame


class Truth:
    """What the bank cannot see. Definitions are those of the default settings."""

    applications = _LazyTable("_retail", "true_")
    """application_id, as_of, accepted, pd, neutral_pd, defaulted; rejects included."""

    periods = _LazyTable("_retail", "true_")
    """loan_id, as_of, pd, neutral_pd, defaulted: open, performing rows not fresh from a cure."""

    defaults = _LazyTable("_retail", "true_")
    """A row per workout, open ones too: final `lgd` and `ccf`, their expectations and drivers."""

    def __init__(self, economy: Economy, retail: list[Retail]) -> None:
        self._economy, self._retail = economy, retail
        self.application_coefficients = dict(parameters.APPLICATION_PD)
        self.cure_coefficients = dict(parameters.CURE)
        self.loss_coefficients = dict(parameters.LOSS_IF_NOT_CURED)
        self.ccf_coefficients = dict(parameters.CCF)
        self.asset_correlation = corporate.ASSET_CORRELATION
        self.grade_pds = dict(zip(corporate.GRADES, corporate.grade_pds().tolist(), strict=False))

    @property
    def recession(self) -> tuple[datetime.date, datetime.date]:
        """The first and last month ends at which it is at least half as deep as at its worst."""
        first, last = map(self._economy.design.month_end, self._economy.recession)
        return first.item(), last.item()

    @property
    def migration(self) -> pd.DataFrame:
        """The one-year matrix, from the row's grade to the column's."""
        grades = [*corporate.GRADES[:-1], "withdrawn"]
        return pd.DataFrame(corporate.yearly_migration(), index=grades, columns=grades)

    @property
    def factors(self) -> pd.Series:
        """The systematic factor behind each cohort of `grade_history`."""
        years = corporate.yearly_factors(self._economy)
        return pd.Series(years["factor"], index=self._economy.design.month_end(years["month"]))


class Bank:
    """A DataFrame per input, each made on first use, and the `truth`."""

    applications = _LazyTable("_retail")
    loans = _LazyTable("_retail")
    performance = _LazyTable("_retail")
    cashflows = _LazyTable("_retail")
    losses = _LazyTable("_retail")
    predictions = _LazyTable("_retail")
    ratings = _LazyTable("_corporate")
    financials = _LazyTable("_corporate")
    exposures = _LazyTable("_corporate")

    def __init__(self, design: Design) -> None:
        self.design = design
        self._economy = Economy(design)
        self._retail = list(_retail(self._economy))
        self._corporate = list(_corporate(design))
        self.truth = Truth(self._economy, self._retail)

    @cached_property
    def grade_history(self) -> pd.DataFrame:
        return _frame(corporate.grade_history(self._economy))

    @cached_property
    def macro(self) -> pd.DataFrame:
        return _frame(self._economy.table())

    def inputs(self, *names: str) -> dict[str, pd.DataFrame]:
        """The named inputs, or all of them."""
        return {name: getattr(self, name) for name in names or INPUTS}


def simulate(**options: Any) -> Bank:
    """A bank in memory. The options are the fields of `Design`."""
    return Bank(Design(**options))
