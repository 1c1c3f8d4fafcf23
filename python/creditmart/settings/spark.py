"""The `spark` section, which `engine: spark` reads."""

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, field_serializer, field_validator

from creditmart.settings.base import Count, Section, UserPath

FIXED_OPTIONS = {
    "spark.sql.ansi.enabled": "true",
    "spark.sql.ansi.doubleQuotedIdentifiers": "true",
    "spark.sql.caseSensitive": "false",
    "spark.sql.globalTempDatabase": "global_temp",
    "spark.sql.parser.escapedStringLiterals": "false",
    "spark.sql.session.timeZone": "UTC",
    # Otherwise `${name}` in a user's text would be replaced.
    "spark.sql.variable.substitute": "false",
    # Otherwise a damaged or lost file would silently count as empty.
    "spark.sql.files.ignoreCorruptFiles": "false",
    "spark.sql.files.ignoreMissingFiles": "false",
}
"""Users may not change these: they would change what the models' SQL computes."""

_SECRET = re.compile(r"secret|password|token|key|credential", re.IGNORECASE)


class Spark(Section):
    master: Annotated[str, Field(min_length=1)] = "local[*]"
    folder: UserPath | None = None
    options: dict[str, str] = Field(default_factory=dict)
    keep_builds: Count = 2
    wait_seconds: Count = 120

    @field_validator("folder", mode="before")
    @classmethod
    def _is_mounted(cls, folder: Any) -> Any:
        if isinstance(folder, str) and "://" in folder:
            raise ValueError(
                "must be a path, not a URL: DuckDB reads these files too, so mount the storage at "
                "the same path on every machine"
            )
        return folder

    @field_validator("folder")
    @classmethod
    def _is_no_pattern(cls, folder: Path | None) -> Path | None:
        if folder is not None:
            refuse_pattern(folder)
        return folder

    @field_validator("options", mode="before")
    @classmethod
    def _flags_as_text(cls, options: Any) -> Any:
        if not isinstance(options, dict):
            return options
        return {
            name: str(value).lower() if isinstance(value, bool) else value
            for name, value in options.items()
        }

    @field_validator("options")
    @classmethod
    def _changes_no_fixed_option(cls, options: dict[str, str]) -> dict[str, str]:
        for name, value in options.items():
            if name == "spark.master":
                raise ValueError("give spark.master as `master`, beside `options`")
            if FIXED_OPTIONS.get(name, value) != value:
                raise ValueError(f"{name} must stay {FIXED_OPTIONS[name]}: results depend on it")
        return options

    @field_serializer("options")
    def _without_secrets(self, options: dict[str, str]) -> dict[str, str]:
        """The settings are stored in the warehouse, which analysts read."""
        return {name: "hidden" if _SECRET.search(name) else v for name, v in options.items()}


def refuse_pattern(folder: Path) -> None:
    """Spark and DuckDB would each read these characters as a pattern, and not the same one."""
    if found := re.search(r"[][*?{}]", str(folder)):
        raise ValueError(f'{folder} holds "{found[0]}", which Spark takes for a pattern')
