"""What banks and public data sets call our columns. Only `creditmart init` uses these."""

import re

from creditmart.ingest.parsing.kinds import words_of

_ID = "(id|no|nr|num|number|ref|key|identifier|sequencenumber)"
_DATE = "(date|dt|d|month|period)"
_AMOUNT = "(amount|amt|amnt)"

# Patterns for a header in lower case, without anything but its letters and digits.
_ALIASES = {
    "loan_id": rf"(loan|account|acct|acc|facility|contract|agreement|card){_ID}?|idloan",
    "obligor_id": rf"(obligor|customer|cust|client|borrower|counterparty|issuer|company|firm){_ID}"
    "|obligor|issuer|company|firm",
    "application_id": rf"(application|app|applicant){_ID}",
    "exposure_id": rf"(exposure|loan|account|facility|contract){_ID}",
    "record_id": rf"(record|loan|account|application|obligor|customer){_ID}",
    "as_of": rf"(asof|report|reporting|rpt|snapshot|observation|obs|cutoff|statement|rating|payment"
    rf"|transaction|value|cashflow|application|app|default|monthlyreporting){_DATE}"
    rf"|{_DATE}|monthend|periodend|yearmonth|yyyymm|quarter|year|fiscalyear",
    "balance": rf"(current|curr|cur|currentactual|outstanding|principal|closing)?(upb|balance|bal)"
    rf"|outstanding{_AMOUNT}?",
    "days_past_due": "dpd|days(late|overdue|delinquent|inarrears)|arrearsdays",
    "months_past_due": "mpd|mia|months(late|overdue|delinquent|inarrears)|arrearsmonths",
    "defaulted": "(is|in|has)?(bad|default|defaulted|def)(flag|flg|ind|indicator|loan|12m)?"
    "|defaultpaymentnextmonth|bankrupt",
    "credit_limit": rf"(cr)?limit({_AMOUNT}|bal)?|creditline",
    "past_due_amount": rf"(arrears|overdue|pastdue){_AMOUNT}|{_AMOUNT}(pastdue|overdue)",
    "unlikely_to_pay": "utp(flag)?",
    "modified": "(forborne|forbearance|modification|restructured)(flag)?",
    "closed": "(close|closing|closure|exit)(reason|code)|zerobalancecode",
    "origination_date": rf"(orig|origination|open|opening|start|issue|disbursement){_DATE}",
    "maturity_date": rf"(maturity|mat){_DATE}",
    "original_amount": rf"(orig|original|funded|loan)({_AMOUNT}|upb|balance|bal)",
    "interest_rate": "(int|note|contract|currentinterest)?rate|apr",
    "product": "product(type|name|code)|loantype",
    "exposure_class": "(asset|basel)class",
    "collateral_value": "collateral|propertyvalue",
    "amount": rf"(loan|requested|credit|cashflow|payment)?{_AMOUNT}",
    "kind": "(flow|cashflow|transaction|payment)?type",
    "accepted": "(is)?approved(flag)?",
    "weight": "sampleweight",
    "grade": "(rating|risk)grade|(credit|internal)?rating",
    "obligors": "(n|num)(obligors|borrowers|accounts|loans)",
    "defaults": "(n|num)(defaults|bads)",
    "prediction": "predicted(pd|lgd|ccf)?|pred|probability",
    "outcome": "actual|observed|defaulted|default|bad",
    "model": "model(name|id)",
    "ead": "exposure(atdefault|amount)?",
    "lgd": "(realised|realized|observed)lgd",
    "scenario": "scenarioname",
}

_VAGUE_OUTCOME = re.compile(
    "target|class|label|y|outcome|response|(loan|credit)?(status|risk)|good(bad)?(flag)?|gb|kredit"
)
_PERSONAL = re.compile(
    r"((first|last|full|middle|borrower|customer|client|applicant|company) ?)?(sur)?name"
    r"|.*\b(e ?mail|phone|mobile|address|street|passport)( (number|no|address))?"
)

FILE_NAMES = {
    "applications": "applica",
    "loans": "^loans?$|originat|facilities",
    "performance": "tape|perf",
    "cashflows": "cash|recover",
    "losses": "loss|lgd",
    "ratings": "rating",
    "financials": "financial|statement",
    "grade_history": "grade",
    "predictions": "predict",
    "exposures": "exposure",
    "macro": "macro|scenario|econom",
}
"""Patterns for a file's name that speak for an input."""


def _squeezed(header: str) -> str:
    return words_of(header).replace(" ", "")


def alias_of(name: str, headers: list[str]) -> str | None:
    """The header that commonly means the column `name`; of several, the most specific."""
    found = [
        header for header in headers if re.fullmatch(_ALIASES.get(name, "$^"), _squeezed(header))
    ]
    return max(found, key=len, default=None)


def is_alias(header: str) -> bool:
    return any(alias_of(name, [header]) for name in _ALIASES)


def may_be_outcome(header: str, values: int) -> bool:
    """A name that does not say which of its values is the bad one."""
    is_related = values == 2 and re.search("default|dlq|delinq", header.lower())
    return bool(is_related or _VAGUE_OUTCOME.fullmatch(_squeezed(header)))


def is_personal(header: str) -> bool:
    return bool(_PERSONAL.fullmatch(words_of(header)))
