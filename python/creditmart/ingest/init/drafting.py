"""Writes the commented settings that `creditmart init` proposes."""

import glob
import json
import os
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from creditmart.errors import UserError
from creditmart.ingest.formats.files import find_files, label_of
from creditmart.ingest.init import aliases
from creditmart.ingest.init.recognition import Guess, lacking, preview_file, recognise
from creditmart.ingest.loading import load_input
from creditmart.ingest.parsing.codes import flag
from creditmart.ingest.specification import INPUTS
from creditmart.ingest.workspace import excerpt, scratch, with_either_reader
from creditmart.names import name_key
from creditmart.settings import Settings, parse_settings

MARK = "CHOOSE"
"""Stands where only the user can decide. A build refuses it."""

Ask = Callable[[str, dict[str, int]], set[str] | None]
"""From a column and its values' counts to the values that mean default; None if unanswered."""

_COMMON_SETTINGS = {
    "warehouse": "the DuckDB file that a build writes",
    "max_bad_rows": "the share of an input that may be set aside",
    "horizon_months": "how far ahead a PD looks",
    "segments": "columns that reports are also cut by",
}


@dataclass
class Draft:
    lines: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    """What the user must settle before a build can work."""

    def question(self, message: str) -> None:
        self.questions.append(message)
        wrapped = textwrap.wrap(f"TO DO: {message}", 94, break_long_words=False)
        self.lines += [f"    # {line}" for line in wrapped]


def draft_settings(files: list[Path], folder: Path, ask: Ask) -> Draft:
    """Settings for `files`, with paths that start at `folder`."""
    guesses: dict[str, Guess] = {}
    for path in dict.fromkeys(found for file in files for found in find_files(file.absolute())):
        guess = recognise(preview_file(path))
        if guesses.setdefault(guess.input, guess) is not guess:
            guesses[guess.input].previews += guess.previews
    draft = Draft(
        ["# Proposed by `creditmart init`. Check it, then run `creditmart build`.", "inputs:"]
    )
    for name in INPUTS:
        if name in guesses:
            _add_input(draft, guesses[name], folder, ask)
    draft.lines += ["", "# Other common settings, with their defaults:"]
    for key, meaning in _COMMON_SETTINGS.items():
        default = Settings.model_fields[key].get_default(call_default_factory=True)
        draft.lines.append(f"# {key}: {default}  # {meaning}")
    return draft


def _yaml(value: str) -> str:
    is_plain = re.fullmatch(r"[A-Za-z_][\w./-]*", value) and flag(value) is None
    return value if is_plain and value.lower() != "null" else json.dumps(value, ensure_ascii=False)


def _add_input(draft: Draft, guess: Guess, folder: Path, ask: Ask) -> None:
    first = guess.previews[0]
    start, questions = len(draft.lines), len(draft.questions)
    draft.lines.append(f"  {guess.input}:")
    path = _path(draft, guess)
    draft.findings.append(f"{label_of(path)} is {guess.input}.")
    is_near = path.is_relative_to(folder.parent)
    draft.lines.append(
        f"    path: {_yaml(os.path.relpath(path, folder) if is_near else str(path))}"
    )
    if not first.has_header:
        draft.lines.append("    # The file has no header. Give its columns better names here.")
        draft.lines.append(f"    names: [{', '.join(first.kinds)}]")

    renamed = {ours: its for ours, its in guess.columns.items() if name_key(ours) != name_key(its)}
    if absent := lacking(guess):
        draft.question(
            f"{guess.input}: replace {MARK} with the column that holds {', '.join(absent)}."
        )
    if renamed or absent:
        draft.lines.append("    columns:  # our name: the file's")
        for ours, its in (renamed | dict.fromkeys(absent, MARK)).items():
            draft.lines.append(f"      {ours}: {_yaml(its)}")
    _add_values(draft, guess, ask)

    ignored = {
        name: None
        for preview in guess.previews
        for name, kind in preview.kinds.items()
        if name not in guess.columns.values()
        and (
            kind == "identifier"
            or (aliases.is_personal(name) and len(preview.codes.get(name, ())) != 2)
        )
    }
    if ignored:
        names = ", ".join(map(_yaml, ignored))
        draft.lines.append(
            f"    ignore: [{names}]  # identifiers and names, kept out of the models"
        )
    if len(draft.questions) == questions:
        _try_loading(draft, guess.input, draft.lines[start:], folder)


def _path(draft: Draft, guess: Guess) -> Path:
    """The file, or a pattern that matches all the files and no other."""
    paths = [preview.path for preview in guess.previews]
    if len(paths) == 1:
        return paths[0]
    root = Path(os.path.commonpath(paths))
    names = [str(path.relative_to(root)) for path in paths]
    # Without the digits they share, the pattern also takes in next year's files.
    prefix = _shared_start(names)
    suffix = _shared_start([name[len(prefix) :][::-1] for name in names])[::-1]
    folders = "*/" * (len(Path(names[0]).parts) - len(Path(prefix + "x" + suffix).parts))
    for start, end in (
        (prefix.rstrip("0123456789-"), suffix.lstrip("0123456789-")),
        (prefix, suffix),
    ):
        pattern = root / f"{glob.escape(start)}{folders}*{glob.escape(end)}"
        if set(find_files(pattern)) == set(paths):
            return pattern
    others = ", ".join(map(label_of, paths[1:]))
    draft.question(
        f"{others} also look(s) like {guess.input}. If they belong together, "
        "move them into one folder and give that as the path."
    )
    return paths[0]


def _shared_start(names: list[str]) -> str:
    return os.path.commonprefix(names)  # noqa: RUF071 - letters are meant, not folders


def _add_values(draft: Draft, guess: Guess, ask: Ask) -> None:
    lines = []
    for ours, its in guess.columns.items():
        column = INPUTS[guess.input].columns[ours]
        counts: dict[str, int] = {}
        for preview in guess.previews:
            for code, rows in preview.codes.get(its, {}).items():
                counts[code] = counts.get(code, 0) + rows
        is_vague = ours == "defaulted" and guess.is_outcome_vague
        if column.kind == "boolean" and (is_vague or None in map(flag, counts)):
            bad = ask(its, counts) if ours == "defaulted" else None
            meanings = {code: MARK if bad is None else str(code in bad).lower() for code in counts}
            allowed = "true (a default) or false" if ours == "defaulted" else "true or false"
        elif column.choices:
            choices = set(map(name_key, column.choices))
            meanings = {code: MARK for code in counts if name_key(code) not in choices}
            allowed = f"{', '.join(column.choices)} or null"
        else:
            continue
        if MARK in meanings.values():
            found = ", ".join(f"{excerpt(code)} ({counts[code]:,} rows)" for code in meanings)
            draft.question(
                f"{guess.input}: {its} holds {found}. Replace each {MARK} with {allowed}."
            )
        if meanings:
            listed = ", ".join(f"{_yaml(code)}: {meaning}" for code, meaning in meanings.items())
            lines.append(f"      {ours}: {{{listed}}}")
    if lines:
        draft.lines += ["    values:  # the file's code: what it means", *lines]


def _try_loading(draft: Draft, name: str, lines: list[str], folder: Path) -> None:
    """Whatever a build would refuse, such as dates with two readings, becomes a question."""
    try:
        settings = parse_settings("\n".join(["inputs:", *lines]), folder=folder, origin="settings")
        source = getattr(settings.inputs, name)
        with duckdb.connect() as connection, scratch(connection, f"inputs.{name}") as workspace:
            with_either_reader(workspace, lambda: load_input(name, source, settings, workspace))
    except UserError as error:
        draft.question(" ".join(str(error).split()))
