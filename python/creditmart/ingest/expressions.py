"""Small pieces of SQL that several kinds of column need."""

import glob
from collections.abc import Iterable, Mapping
from pathlib import Path

from creditmart.sql import text

MISSING = (
    *("", "na", "n/a", "#n/a", "n.a.", "#na", "<na>", "null", "(null)", "\\n", "none", "nan"),
    *("nat", "?", ".", "-", "--", "–", "—"),
)
"""Spellings of "no value", in lower case. Among a feature's categories they are just text."""

# Every space that DuckDB's `trim` knows, since Spark's and Arrow's would leave all but the first.
_PADDING = " \t\r\n\u00a0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_SHORT_LOOKUP = 6


def literal(value: str | None) -> str:
    if value is None:
        return "null"
    # SQL text cannot hold the character itself.
    return text(value).replace("\0", "' || chr(0) || '")


def among(value: str, options: Iterable[str]) -> str:
    listed = ", ".join(map(literal, options))
    return f"{value} in ({listed})" if listed else "false"


def trimmed(value: str) -> str:
    return f"trim({value}, {text(_PADDING)})"


def cases(branches: Iterable[tuple[str, str]], otherwise: str = "null") -> str:
    """The result of the first condition that holds. Later ones are not evaluated."""
    whens = " ".join(f"when {condition} then {result}" for condition, result in branches)
    return f"case {whens} else {otherwise} end" if whens else otherwise


def lookup(value: str, meanings: Mapping[str, str | None], sql_type: str) -> str:
    """Text translated by `meanings`, and null where it is not among them."""
    results = {key: f"cast({literal(to)} as {sql_type})" for key, to in meanings.items()}
    if len(meanings) <= _SHORT_LOOKUP or any("\0" in key for key in meanings):
        branches = [(f"{value} = {literal(key)}", result) for key, result in results.items()]
        return cases(branches, f"cast(null as {sql_type})")
    # An enum is the one hash table that fits in an expression.
    position = f"enum_code(try_cast({value} as enum({', '.join(map(text, meanings))})))"
    listed = ", ".join(map(literal, meanings.values()))
    return f"(cast([{listed}] as {sql_type}[]))[cast({position} as int) + 1]"


def file_name(path: Path) -> str:
    """For DuckDB's readers, which would take brackets and stars in a name for a pattern."""
    return text(glob.escape(str(path)))


def parquet(*paths: Path) -> str:
    names = ", ".join(map(file_name, paths))
    # Otherwise DuckDB answers `isnan` from the file's statistics, in which NaN does not show.
    return f"read_parquet([{names}], hive_partitioning = false, can_have_nan = true)"
