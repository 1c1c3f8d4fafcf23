"""Companies: ratings from a known Markov chain, statements that reflect them, and exposures."""

from statistics import NormalDist

import numpy as np
import pyarrow as pa
from scipy.special import expit

from creditmart.simulate.columns import Columns, identifiers, labels, to_table
from creditmart.simulate.design import HORIZON, Design
from creditmart.simulate.economy import Economy

CHUNK_COMPANIES = 20_000
GRADES = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC", "D", "NR")
DEFAULT, WITHDRAWN = GRADES.index("D"), GRADES.index("NR")
ASSET_CORRELATION = 0.12
HISTORY_YEARS = 20
PEER_GROUPS = ("manufacturing", "retail", "services", "transport", "utilities")

_OPENING_MIX = (0.04, 0.1, 0.2, 0.26, 0.2, 0.14, 0.06)
_YEARLY_INTENSITIES = (
    (0, 0.09, 0.01, 0, 0, 0, 0, 0, 0.04),
    (0.01, 0, 0.09, 0.01, 0, 0, 0, 0, 0.04),
    (0, 0.03, 0, 0.07, 0.008, 0, 0, 0.0005, 0.04),
    (0, 0.003, 0.05, 0, 0.06, 0.008, 0, 0.002, 0.04),
    (0, 0, 0.004, 0.07, 0, 0.09, 0.01, 0.007, 0.04),
    (0, 0, 0, 0.005, 0.08, 0, 0.08, 0.035, 0.04),
    (0, 0, 0, 0, 0.01, 0.16, 0, 0.28, 0.04),
)


def monthly_migration() -> np.ndarray:
    """Default and withdrawal are final."""
    moves = np.zeros((len(GRADES), len(GRADES)))
    moves[:DEFAULT] = np.array(_YEARLY_INTENSITIES) / 12
    return moves + np.diag(1 - moves.sum(axis=1))


def yearly_migration() -> np.ndarray:
    return np.linalg.matrix_power(monthly_migration(), 12)


def grade_pds() -> np.ndarray:
    """Each grade's one-year PD, to four places and at least a basis point."""
    return yearly_migration()[:DEFAULT, DEFAULT].round(4).clip(0.0001)


class Corporate:
    def __init__(self, design: Design, chunk: int, size: int) -> None:
        self.design, self.chunk, self.size = design, chunk, size
        self.numbers = chunk * CHUNK_COMPANIES + np.arange(size)
        self.ids = identifiers("C", self.numbers)
        random = design.random("companies", chunk)
        joins_later = random.random(size) < 0.35
        self.first_month = joins_later * random.integers(0, design.months, size)
        self.is_rated = random.random(size) < 0.9
        self.peer_group = random.integers(0, len(PEER_GROUPS), size)
        self.style = random.normal(0, 0.45, size)
        self.scale = random.normal(0, 1, size)
        self.grade = self._migrate(random)

    def ratings(self) -> pa.Table:
        """A row for the first rating, each change and each yearly review."""
        months = np.arange(self.design.months)[:, None]
        has_changed = np.diff(self.grade, axis=0, prepend=self.grade[:1]) != 0
        age = months - self.first_month
        is_reviewed = (age == 0) | ((age > 0) & ((months + self.numbers) % 12 == 0))
        is_published = (has_changed | (is_reviewed & (self.grade < DEFAULT))) & self.is_rated
        month, company = np.nonzero(is_published)
        day = self.design.day_in(month, self.design.random("ratings", self.chunk))
        # The year-end review is dated on the day, so that the input spans the whole last year.
        day = np.where(self.design.is_december(month), self.design.month_end(month), day)
        table = {
            "obligor_id": self.ids.take(company),
            "as_of": day,
            "grade": labels(GRADES, self.grade[month, company]),
        }
        return to_table(table).filter(month <= self.design.last_month)

    def financials(self) -> pa.Table:
        """Yearly statements in millions, from three years before a company's first rating."""
        random = self.design.random("financials", self.chunk)
        months = np.arange(-36, self.design.months)
        year_ends = months[self.design.is_december(months)][:, None]
        grade = self.grade[year_ends[:, 0].clip(0)]
        year, company = np.nonzero((grade < DEFAULT) & (year_ends >= self.first_month - 36))
        month = year_ends[year, 0]
        weakness = grade[year, company] - 3 + self.style[company]
        available = month + random.integers(3, 6, len(month))
        items = _draw_statements(weakness, self.scale[company], self.peer_group[company], random)
        table = {
            "obligor_id": self.ids.take(company),
            "as_of": self.design.month_end(month),
            "available_date": self.design.month_end(available),
            "peer_group": labels(PEER_GROUPS, self.peer_group[company]),
            **{name: values.round(3) for name, values in items.items()},
        }
        return to_table(table).filter(available <= self.design.last_month)

    def exposures(self) -> pa.Table:
        """A wholesale book with known parameters, at the last date and a year before."""
        last = self.design.last_month
        dates = sorted({max(last - HORIZON, 0), last})
        return pa.concat_tables(self._exposures_at(month) for month in dates)

    def _exposures_at(self, month: int) -> pa.Table:
        random = self.design.random("exposures", self.chunk)
        classes = ("corporate", "financial", "hvcre", "bank", "sovereign")
        kind = random.choice(len(classes), self.size, p=[0.8, 0.05, 0.05, 0.07, 0.03])
        # The bank keeps its own last grade for a company whose rating is withdrawn.
        path = self.grade[: month + 1]
        grade = path[(path != WITHDRAWN).sum(axis=0) - 1, np.arange(self.size)]
        is_defaulted = grade == DEFAULT
        has_rating = self.is_rated & (self.grade[month] < DEFAULT)
        lgd = random.choice([0.25, 0.35, 0.45], self.size)
        pds = np.append(grade_pds(), 1.0)
        turnover = np.exp(4.5 + self.scale).round(1)
        table = {
            "exposure_id": identifiers("E", self.numbers),
            "as_of": self.design.month_end(np.full(self.size, month)),
            "exposure_class": labels(classes, kind),
            "ead": (np.exp(11.3 + 0.6 * self.scale) * (1 + 0.002 * month)).round(-2),
            "pd": pds[grade],
            "lgd": lgd,
            "maturity": random.uniform(0.5, 7, self.size).round(2),
            "turnover": np.where(kind == 0, turnover, np.nan),
            "defaulted": is_defaulted,
            "elbe": np.where(is_defaulted, (0.9 * lgd).round(4), np.nan),
            "external_rating": labels(GRADES, pa.array(grade, mask=~has_rating)),
        }
        is_written_off = self.grade[max(month - 24, 0)] == DEFAULT
        return to_table(table).filter((self.first_month <= month) & ~is_written_off)

    def _migrate(self, random: np.random.Generator) -> np.ndarray:
        """Grades by month and company."""
        thresholds = monthly_migration().cumsum(axis=1)[:, :-1]
        grade = np.empty((self.design.months, self.size), dtype=np.int8)
        grade[0] = random.choice(DEFAULT, self.size, p=_OPENING_MIX)
        for month in range(1, self.design.months):
            moved = (random.random((self.size, 1)) >= thresholds[grade[month - 1]]).sum(axis=1)
            grade[month] = np.where(month > self.first_month, moved, grade[month - 1])
        return grade


def _draw_statements(
    weakness: np.ndarray, scale: np.ndarray, peer_group: np.ndarray, random: np.random.Generator
) -> Columns:
    """Balance sheets that balance. Weaker companies are smaller, more indebted and earn less."""

    def noise(spread: float) -> np.ndarray:
        return random.normal(0, spread, len(weakness))

    assets = np.exp(6 - 0.3 * weakness + scale + noise(0.06))
    liabilities = assets * 1.15 * expit(0.1 + 0.32 * weakness + noise(0.25))
    debt = liabilities * expit(0.2 + 0.1 * weakness + noise(0.3))
    current_assets = assets * expit(-0.5 - 0.06 * weakness + noise(0.3))
    current_liabilities = liabilities * expit(-0.6 + noise(0.3))
    sales = assets * np.array([1.0, 1.8, 1.2, 0.8, 0.45])[peer_group] * np.exp(noise(0.15))
    ebit = assets * (0.075 - 0.02 * weakness + 0.018 * random.standard_t(4, len(weakness)))
    depreciation = assets * 0.04 * np.exp(noise(0.2))
    interest = debt * 0.05 * np.exp(0.12 * weakness + noise(0.12))
    net_income = ebit - interest - 0.25 * np.maximum(ebit - interest, 0)
    equity = assets - liabilities
    cost_of_sales = (sales - ebit) * expit(1.3 + 0.05 * weakness + noise(0.25))
    return {
        "total_assets": assets,
        "current_assets": current_assets,
        "cash": current_assets * 0.35 * expit(-0.25 * weakness + noise(0.5)),
        "accounts_receivable": current_assets * 0.35 * expit(1.5 + noise(0.5)),
        "inventory": current_assets * 0.3 * expit(1 + noise(0.6)),
        "intangible_assets": assets * 0.1 * expit(-1 + noise(0.8)),
        "total_liabilities": liabilities,
        "current_liabilities": current_liabilities,
        "accounts_payable": np.minimum(current_liabilities, liabilities - debt) * expit(noise(0.5)),
        "total_debt": debt,
        "equity": equity,
        "retained_earnings": equity - assets * 0.18 * np.exp(noise(0.3)),
        "market_value_equity": np.maximum(equity, 0.03 * assets) * np.exp(0.4 + noise(0.35)),
        "sales": sales,
        "cost_of_goods_sold": cost_of_sales,
        "gross_profit": sales - cost_of_sales,
        "ebitda": ebit + depreciation,
        "ebit": ebit,
        "interest_expense": interest,
        "net_income": net_income,
        "operating_cash_flow": net_income + depreciation + assets * noise(0.02),
    }


def yearly_factors(economy: Economy) -> Columns:
    """The systematic factor of each year-end cohort; low is bad. It follows the recession."""
    design = economy.design
    month = design.months - 1 - HORIZON * np.arange(HISTORY_YEARS, 0, -1)
    factor = design.random("factors").normal(size=HISTORY_YEARS)
    for year in np.flatnonzero((month >= 0) & design.cyclical):
        cycle = economy.cycle(month[year] + np.arange(1, HORIZON + 1)).mean()
        factor[year] = 0.5 - 2.7 * cycle + 0.4 * factor[year]
    return {"month": month, "factor": factor}


def grade_history(economy: Economy) -> pa.Table:
    """Yearly default counts of a larger rated population, under a one-factor model."""
    design, normal = economy.design, NormalDist()
    random = design.random("grade_history")
    years = yearly_factors(economy)
    year, grade = np.divmod(np.arange(HISTORY_YEARS * DEFAULT), DEFAULT)
    pd = grade_pds()[grade]
    shifted = np.vectorize(normal.inv_cdf)(pd) - ASSET_CORRELATION**0.5 * years["factor"][year]
    conditional_pd = np.vectorize(normal.cdf)(shifted / (1 - ASSET_CORRELATION) ** 0.5)
    obligors = random.poisson(4000 * np.array(_OPENING_MIX)[grade])
    table = {
        "as_of": design.month_end(years["month"][year]),
        "grade": labels(GRADES, grade),
        "obligors": obligors,
        "defaults": random.binomial(obligors, conditional_pd),
        "pd": pd,
    }
    return to_table(table).filter(years["month"][year] + HORIZON <= design.last_month)
