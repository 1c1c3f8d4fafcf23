"""The check for repeated keys, which may lie in different pieces."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from creditmart.ingest.checks.rejects import KEY_COUNTS, NO_REJECTS, RowChecker
from creditmart.ingest.expressions import parquet
from creditmart.ingest.raw import PIECE, Piece
from creditmart.ingest.spark import division
from creditmart.ingest.spark.tasks import IN_PIECE, new_folder, save_frame, save_pieces
from creditmart.spark.cluster import running, spark_path

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_WHOLE_GROUPS = (
    "(select key, sum(faulty) as faulty, sum(copies) as copies, bit_or(months) as months "
    "from {groups} group by key, years)"
)
_REPEATED_KEYS = f"select key from {_WHOLE_GROUPS} where copies > bit_count(months)"
_SUSPECTS = (
    "select *, pmod(key, {buckets}) as bucket from {rows} "
    "where key in (select key from {rows} group by key having count(*) > 1)"
)


class SparkRowChecker(RowChecker):
    """Spark only groups rows by their key's hash. DuckDB still decides which to reject."""

    _groups: "DataFrame | None" = None

    def _count(self, fault: str) -> tuple[int, int]:
        if not self.key or len(self.raw.pieces) == 1:
            return super()._count(fault)
        self._groups = _spark_rows(self.raw.pieces, self._key_groups(fault))
        query = KEY_COUNTS.format(rows=_WHOLE_GROUPS)
        [(faulty, repeats)] = running().session.sql(query, groups=self._groups).collect()
        return faulty, repeats

    def _left_out(self, fault: str, faulty: int, repeats: int) -> str:
        paths = save_pieces(self.raw.pieces, self._unreadable(fault)) if faulty else []
        if repeats:
            repeated = f"{self._repeated(PIECE)} order by _file, _row"
            paths += save_pieces(self._suspects(fault, repeats), repeated)
        return parquet(*paths) if paths else NO_REJECTS

    def _suspects(self, fault: str, repeats: int) -> list[Piece]:
        """The valid rows whose key may be repeated, with all those of one key in one piece."""
        session, folder = running().session, new_folder() / "suspects"
        valid = self._valid_rows(fault)
        if self._groups is not None and repeats <= division.PIECE_ROWS:
            # So few keys fit in each task, which spares Spark a copy of all the other rows.
            repeated_keys = save_frame(session.sql(_REPEATED_KEYS, groups=self._groups))
            valid += f" and {self._group_hash} in (select key from {parquet(*repeated_keys)})"
        rows = _spark_rows(self.raw.pieces, valid)
        buckets = math.ceil(4 * repeats / division.PIECE_ROWS)
        suspects = session.sql(_SUSPECTS, rows=rows, buckets=buckets)
        suspects.repartition("bucket").write.partitionBy("bucket").parquet(spark_path(folder))
        return [
            Piece(f"select * from {parquet(*sorted(bucket.glob('part-*.parquet')))}")
            for bucket in sorted(folder.glob("bucket=*"))
        ]

    def _without(self, left_out: str) -> str:
        return super()._without(f"(select _file, _row from {left_out} where {IN_PIECE})")


def _spark_rows(pieces: Sequence[Piece], query: str) -> "DataFrame":
    return running().read(*save_pieces(pieces, query))
