"""The same reader on Spark: its DuckDB queries run in Spark's tasks, one piece of a source each.

Spark itself only schedules the tasks, reads its catalog and brings equal keys together.
Nothing here imports pyspark until a session is in use.
"""
