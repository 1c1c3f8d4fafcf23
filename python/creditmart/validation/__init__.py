"""The one validation statistic that needs a fit, and so Python. The rest is SQL."""
