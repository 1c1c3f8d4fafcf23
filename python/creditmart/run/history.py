"""Failed runs. Each is logged in a file, and the next good build adds it to `registry.runs`."""

import contextlib
import datetime
import json
import uuid
from pathlib import Path

from duckdb import DuckDBPyConnection

from creditmart._version import __version__
from creditmart.run.publishing import work_folder
from creditmart.settings import Settings


def _log(warehouse: Path) -> Path:
    return work_folder(warehouse) / "failed-runs.jsonl"


def note_failure(
    warehouse: Path, settings: Settings, started_at: datetime.datetime, error: BaseException
) -> None:
    run = {
        "run_id": str(uuid.uuid4()),
        "started_at": started_at.isoformat(),
        "product_version": __version__,
        "outcome": "refused" if isinstance(error, ValueError) else "failed",
        "message": str(error) or type(error).__name__,
        "settings": settings.model_dump_json(by_alias=True, exclude_unset=True),
    }
    # On a full disk the failure itself is still reported.
    with contextlib.suppress(OSError), _log(warehouse).open("a", encoding="utf-8") as log:
        log.write(f"\n{json.dumps(run)}")


def record_failures(warehouse: Path, connection: DuckDBPyConnection) -> None:
    """Adds the waiting runs to `registry.runs`, each once."""
    if not _log(warehouse).exists():
        return
    for line in _log(warehouse).read_text(encoding="utf-8").splitlines():
        # A kill or a full disk may have cut a line short.
        with contextlib.suppress(json.JSONDecodeError):
            connection.execute(
                "insert into registry.runs by name select $run_id as run_id, "
                "$started_at::timestamp as started_at, $product_version as product_version, "
                "$outcome as outcome, $message as message, $settings as settings "
                "where $run_id not in (select run_id from registry.runs)",
                json.loads(line),
            )


def forget_failures(warehouse: Path) -> None:
    _log(warehouse).unlink(missing_ok=True)
