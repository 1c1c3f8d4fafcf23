"""The one reader of users' files. `loading` lists its steps."""

from creditmart.ingest.tables import ROW_COLUMN, read_table

__all__ = ["ROW_COLUMN", "read_table"]
