"""Proposes settings for files, for `creditmart init`."""
