"""dbt asks each adapter for its version. This one has dbt-spark's."""

from dbt.adapters.spark.__version__ import version

__all__ = ["version"]
