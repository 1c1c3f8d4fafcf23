models:
  - name: work__given_scale
    description: One row per grade of the user's master scale, else of the shipped one.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [pd_low < pd_high, pd between pd_low and pd_high]}}
    columns:
      - {name: grade, data_type: varchar, description: The grade's label.}
      - {name: grade_rank, data_type: integer, description: 1 is the best grade.}
      - {name: pd_low, data_type: double, description: The lowest one-year PD in the grade.}
      - {name: pd_high, data_type: double, description: Where the next grade starts. The last grade includes 1.}
      - {name: pd, data_type: double, description: The grade's one-year PD.}

  - name: work__derived_scales
    description: >
      One row per version and grade of a scale that was cut from its training predictions. PDs are
      over the version's own horizon.
    data_tests:
      - creditmart.rules_are_true:
          arguments:
            rules:
              - pd_low < pd_high
              - pd between pd_low and pd_high
    columns:
      - {name: model, data_type: varchar, description: The model's name.}
      - {name: version, data_type: integer, description: Its version.}
      - {name: grade_rank, data_type: integer, description: 1 is the best grade.}
      - {name: pd_low, data_type: double, description: The lowest PD in the grade.}
      - {name: pd_high, data_type: double, description: Where the next grade starts.}
      - {name: pd, data_type: double, description: The mean predicted PD of its training records.}

  - name: work__input_scales
    description: >
      One row per model and grade of the `grade_history` and `predictions` inputs.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [origin, model, grade_rank]}}
    columns:
      - {name: origin, data_type: varchar, description: The input.}
      - {name: model, data_type: varchar, description: The model's name in it.}
      - {name: grade, data_type: varchar, description: The grade's label.}
      - {name: grade_rank, data_type: integer, description: 1 is the best grade.}
      - {name: stated_pd, data_type: double, description: "The latest stated PD, or the median prediction."}
      - {name: ordered_by, data_type: varchar, description: "What settled the order: rating_scale, agency scale, PD, default rate or label."}

  - name: work__rating_scale
    description: >
      One row per grade of the `ratings` input, with default last.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [grade]}}
    columns:
      - {name: grade, data_type: varchar, description: The grade's label.}
      - {name: grade_rank, data_type: integer, description: 1 is the best grade.}
      - {name: pd, data_type: double, description: "The stated one-year PD, else a smooth curve through the input's defaults; null without either."}
      - {name: is_default, data_type: boolean, description: True for the last row alone.}
      - {name: stated_pd, data_type: double, description: "The one-year PD that the scale or the input states, if any."}
      - {name: spellings, data_type: "varchar[]", description: The labels in the input that mean this grade.}
      - {name: ordered_by, data_type: varchar, description: "What settled the order: rating_scale, agency scale, PD, default rate or label."}
