models:
  - name: work__verdict_windows
    description: >
      One row per model version and month with outcomes: the window of independent records that a
      verdict then rests on. It spans twelve months, more if it lacks events, and all years for a
      through-the-cycle model.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, to_month]}}
      - creditmart.rules_are_true: {arguments: {rules: [from_month <= to_month, events between 0 and observations]}}
    columns:
      - &model {name: model, data_type: varchar, description: The model's name.}
      - &version {name: version, data_type: integer, description: Its version; 0 for a model built elsewhere.}
      - {name: task, data_type: varchar, description: "`pd`, `loss` or `rating`."}
      - {name: philosophy, data_type: varchar, description: "What a PD claims: `point_in_time` or `through_the_cycle`."}
      - {name: is_in_sample, data_type: boolean, description: "True where only `train` has outcomes, so that the window holds it."}
      - {name: has_unripe, data_type: boolean, description: "Whether the model's latest losses are left out, as no fair sample."}
      - {name: from_month, data_type: integer, description: The index of its first month.}
      - &to_month {name: to_month, data_type: integer, description: "The index of the window's last month. Without dates, it stands for a split."}
      - {name: from_as_of, data_type: date, description: Its first date.}
      - {name: to_as_of, data_type: date, description: Its last date.}
      - {name: observations, data_type: bigint, description: Its records.}
      - {name: events, data_type: double, description: "Their defaults, expected or observed, whichever is more; for a loss or rating model, their number."}

  - name: work__cycle_tests
    description: >
      One row per window of a through-the-cycle model: the test of its PDs over all its years.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, to_month]}}
      - creditmart.finite
    columns:
      - *model
      - *version
      - *to_month
      - {name: years, data_type: bigint, description: The runs of twelve months with outcomes.}
      - {name: statistic, data_type: double, description: "Standard normal if the PDs are right, and high if they are too low."}

  - name: work__calibration_levels
    description: >
      One row per window of a PD or loss model: the verdict's calibration level.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, to_month]}}
      - creditmart.rules_are_true:
          arguments:
            rules:
              - coalesce(p_value, 0) between 0 and 1
              - light != 'red' or observed > expected
    columns:
      - *model
      - *version
      - *to_month
      - {name: expected, data_type: double, description: "The mean prediction, a fraction."}
      - {name: observed, data_type: double, description: "The mean outcome, a fraction."}
      - {name: p_value, data_type: double, description: The two-sided test of the gap.}
      - &light {name: light, data_type: varchar, description: "`green`, `amber`, `red` or `grey`."}
      - {name: needs_recalibration, data_type: boolean, description: "True for a red light, and for an amber one from overstatement."}
      - &finding {name: finding, data_type: varchar, description: The figures behind the light.}

  - name: work__outcome_counts
    config: {meta: {on_spark: view}}
    description: >
      One row per model version, split, date, prediction, outcome and weight of the independent
      records that have an outcome.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [records > 0]}}
    columns:
      - *model
      - *version
      - {name: split, data_type: varchar, description: The records' split.}
      - {name: as_of, data_type: date, description: Their month end.}
      - {name: prediction, data_type: double, description: "The prediction. For a grade history its grade's rank; for a large PD model a cell 0.1% wide."}
      - {name: outcome, data_type: double, description: What happened.}
      - {name: weight, data_type: double, description: The sampling weight of each record.}
      - {name: records, data_type: double, description: How many there are.}

  - name: work__discrimination_levels
    description: >
      One row per window of a model that ranks its records: the verdict's discrimination level.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, to_month]}}
      - creditmart.rules_are_true: {arguments: {rules: ["coalesce(value between 0 and 1, light = 'grey')"]}}
    columns:
      - *model
      - *version
      - *to_month
      - {name: value, data_type: double, description: "The AUC, or the generalised AUC."}
      - *light
      - *finding

  - name: work__immature_outcomes
    description: >
      One row per application or outside PD model whose latest default rates collapse.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version]}}
      - creditmart.rules_are_true: {arguments: {rules: [latest_rate < earlier_rate]}}
    columns:
      - *model
      - *version
      - {name: target, data_type: varchar, description: "`application` or `pd`."}
      - {name: from_as_of, data_type: date, description: The date from which they are most clearly lower.}
      - {name: latest_rate, data_type: double, description: "The default rate from then on, a fraction."}
      - {name: earlier_rate, data_type: double, description: "That before it, a fraction."}
