"""What each dbt Python model calls."""
