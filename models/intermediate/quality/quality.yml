models:
  - name: work__quality_counts
    config: {meta: {on_spark: table}}
    description: One row per input, column and check that needs a look at the rows themselves.
    columns:
      - {name: input, data_type: varchar, description: The input.}
      - {name: column_name, data_type: varchar, description: The column.}
      - {name: check_name, data_type: varchar, description: "The check, or `not_applicable` for the gaps that a product explains."}
      - {name: rows_failed, data_type: bigint, description: Rows that fail it.}
      - {name: rows_checked, data_type: bigint, description: Rows that it applies to.}
