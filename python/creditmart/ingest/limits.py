"""How much the reader takes. Each limit is far above real use; docs/inputs.md states them."""

MAX_COLUMNS = 5_000
MAX_LINE_LENGTH = 1_000_000
MAX_CATEGORIES = 10_000
MAX_DISTINCT_DATES = 200_000
MAX_SHEET_CELLS = 50_000_000
MAX_WORKBOOK_BYTES = 2_000_000_000
"""After unzipping."""
MAX_UNDIVIDED_BYTES = 256_000_000
"""On Spark, the largest file that one task may read whole."""
