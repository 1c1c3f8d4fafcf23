models:
  - name: work__migration_states
    description: >
      One row per source and state.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [source, grade]}}
    columns:
      - {name: source, data_type: varchar, description: "`ratings`, or a behaviour model."}
      - {name: grade, data_type: varchar, description: The grade's label.}
      - {name: grade_rank, data_type: integer, description: 1 is the best grade.}
      - {name: kind, data_type: varchar, description: "performing, default or withdrawn."}

  - name: work__rating_spells
    description: >
      One row per dated, performing rating.
    data_tests:
      - creditmart.rules_are_true:
          arguments:
            rules:
              - end_date >= as_of
    columns:
      - {name: obligor_id, data_type: varchar, description: The obligor.}
      - {name: as_of, data_type: date, description: The day of the rating.}
      - {name: grade_rank, data_type: integer, description: 1 is the best grade.}
      - {name: end_date, data_type: date, description: The day on which it was replaced or went stale.}
      - {name: next_rank, data_type: integer, description: The rank that replaced it; null if it was withdrawn or went stale.}

  - name: work__migration_counts
    config:
      meta: {on_spark: table}
      # DuckDB cannot tell that the horizons multiply the starts, and would hold those in a join.
      pre_hook: set disabled_optimizers = 'build_side_probe_side'
      post_hook: reset disabled_optimizers
    description: >
      One row per source, horizon, cohort and move that some obligor made.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [source, years, as_of, from_rank, to_rank]}}
    columns:
      - {name: source, data_type: varchar, description: "`ratings`, or a behaviour model."}
      - {name: years, data_type: integer, description: The horizon in years.}
      - {name: as_of, data_type: date, description: The year end at which the cohort starts.}
      - {name: from_rank, data_type: integer, description: The starting grade's rank; 1 is best.}
      - {name: to_rank, data_type: integer, description: "The end state's rank. Default follows the grades, and withdrawn follows default."}
      - {name: obligors, data_type: bigint, description: How many made the move.}

  - name: work__projected_migrations
    description: >
      One row per source, method, horizon, year and pair of grades, for the methods that need matrix
      algebra.
    data_tests:
      - creditmart.rules_are_true:
          arguments:
            rules:
              - share between 0 and 1
    columns:
      - {name: source, data_type: varchar, description: "`ratings`, or a behaviour model."}
      - {name: method, data_type: varchar, description: duration or markov.}
      - {name: years, data_type: integer, description: The horizon in years.}
      - {name: as_of, data_type: date, description: The year end at which the cohort starts; null when pooled.}
      - {name: from_rank, data_type: integer, description: The starting grade's rank; 1 is best.}
      - {name: to_rank, data_type: integer, description: "The end state's rank. Default follows the grades, and withdrawn follows default."}
      - {name: share, data_type: double, description: The probability of the move.}
      - {name: has_empty_grade, data_type: boolean, description: Whether the row reaches a grade that nobody was seen in.}

  - name: work__period_moves
    config: {meta: {on_spark: table}}
    description: >
      One row per behaviour model, month and move between its grades from one period to the next.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [source, month_index, grade_rank, next_rank]}}
    columns:
      - {name: source, data_type: varchar, description: The model's name.}
      - {name: month_index, data_type: integer, description: The earlier month.}
      - {name: end_month, data_type: integer, description: The later one.}
      - {name: grade_rank, data_type: integer, description: The earlier grade.}
      - {name: next_rank, data_type: integer, description: The later grade or default; null if the loan has neither.}
      - {name: spells, data_type: bigint, description: The followed loans that moved so.}
