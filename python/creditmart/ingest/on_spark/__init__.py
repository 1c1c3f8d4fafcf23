"""The same reader on Spark: its DuckDB queries run in Spark's tasks, one piece of a source each.

Spark itself only schedules the tasks, reads its catalog and brings equal keys together.
Nothing here imports pyspark until a session is in use.
"""

from creditmart.ingest.on_spark.division import refuse_unfit_for_spark

__all__ = ["refuse_unfit_for_spark"]
