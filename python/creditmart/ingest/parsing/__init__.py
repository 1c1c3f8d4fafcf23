"""Finds out what each column holds, and writes the SQL that converts it."""
