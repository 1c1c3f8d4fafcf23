"""Finds the rows to reject, and the settings that match no cell."""
