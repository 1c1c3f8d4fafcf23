# dbt wants a project from each adapter. All of this one's macros are dbt-spark's.
name: dbt_ansispark
config-version: 2
