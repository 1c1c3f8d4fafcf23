models:
  - name: work__validated_models
    description: >
      One row per model version to validate, from the scores or from the grade history.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version]}}
    columns:
      - &model {name: model, data_type: varchar, description: The model's name.}
      - &version {name: version, data_type: integer, description: Its version; 0 for a model built elsewhere.}
      - &target {name: target, data_type: varchar, description: What the model predicts.}
      - &task {name: task, data_type: varchar, description: "`pd`, `loss` or `rating`."}
      - {name: is_champion, data_type: boolean, description: Whether it feeds capital and provisions.}
      - {name: is_history, data_type: boolean, description: "True for a model of `grade_history`."}
      - {name: has_own_grades, data_type: boolean, description: Whether an outside model brought its grades.}
      - {name: has_train, data_type: boolean, description: Whether it has training rows for a baseline.}
      - {name: first_date, data_type: date, description: An outside model's first date.}
      - {name: edges, data_type: "double[]", description: "An outside model's cuts into deciles, from its baseline alone."}
      - {name: pools, data_type: "double[]", description: "A loss model's estimates, if it has at most 20."}
      - {name: philosophy, data_type: varchar, description: "What a PD claims: `point_in_time` or `through_the_cycle`."}
      - {name: is_philosophy_stated, data_type: boolean, description: "Whether the settings say so."}

  - name: work__validated_grades
    description: >
      One row per version and grade, or pool or class of a loss model.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, grade]}}
    columns:
      - *model
      - *version
      - &grade {name: grade, data_type: varchar, description: "The grade; for a loss model, its pool or class of predictions."}
      - {name: grade_rank, data_type: integer, description: The grade's place; 1 is the best.}
      - {name: ordered_by, data_type: varchar, description: What settled the order; null for a grade that has no place.}

  - name: work__validation_sums
    config: {meta: {has_segments: true, on_spark: table}}
    description: >
      One row per version and group of records that no validation mart tells apart. The sums after
      `defaults` are weighted, and over known outcomes.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [observations <= scored, grade is not null]}}
    columns:
      - *model
      - *version
      - {name: split, data_type: varchar, description: The records' split.}
      - {name: as_of, data_type: date, description: Their date.}
      - *target
      - *task
      - &is_independent {name: is_independent, data_type: boolean, description: False where the records' horizons overlap others'.}
      - *grade
      - {name: final_grade, data_type: varchar, description: The grade after overrides.}
      - {name: decile, data_type: integer, description: "An outside prediction's decile, from 0."}
      - {name: has_prediction, data_type: boolean, description: False for a grade history without PDs.}
      - {name: scored, data_type: double, description: "Records, with or without an outcome."}
      - {name: scored_weight, data_type: double, description: Their weight.}
      - {name: scored_prediction_sum, data_type: double, description: Their weighted predictions.}
      - {name: observations, data_type: double, description: Records with a known outcome.}
      - {name: defaults, data_type: double, description: Their unweighted outcomes.}
      - {name: weight, data_type: double, description: Of 1.}
      - {name: outcome_sum, data_type: double, description: Of outcomes.}
      - {name: prediction_sum, data_type: double, description: Of predictions.}
      - {name: weight_squares, data_type: double, description: Of weights.}
      - {name: outcome_weight_squares, data_type: double, description: Of weights times outcomes.}
      - {name: error_squares, data_type: double, description: Of squared errors.}
      - {name: brier_excess, data_type: double, description: Of Spiegelhalter's numerator.}
      - {name: brier_variance, data_type: double, description: Of its variance.}
      - {name: certain_weight, data_type: double, description: Of records with a PD of 0 or 1.}
      - {name: log_odds_sum, data_type: double, description: Of log-odds.}
      - {name: log_odds_squares, data_type: double, description: Of their squares.}
      - {name: default_log_odds_sum, data_type: double, description: Of the defaults' log-odds.}
      - {name: default_log_odds_squares, data_type: double, description: Of their squares.}

  - name: work__validation_slices
    config: {meta: {has_segments: true}}
    description: >
      One row per slice and group of records with outcomes in it. A slice is the records behind one
      row of a mart.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [as_of is not null or is_independent]}}
    columns:
      - *model
      - *version
      - {name: split, data_type: varchar, description: "`train`, `test`, `out_of_time`, `live`, or `all` for them together."}
      - {name: as_of, data_type: date, description: "The records' date; null where dates are pooled, using independent records only."}
      - {name: dimension, data_type: varchar, description: The column that the records are cut by.}
      - {name: segment, data_type: varchar, description: Its value.}
      - {name: sample_id, data_type: integer, description: Shared by slices that hold the same records.}
      - {name: is_first, data_type: boolean, description: True for one slice of each sample.}
      - *task
      - {name: record_split, data_type: varchar, description: The group's own split.}
      - {name: record_as_of, data_type: date, description: Its own date.}
      - *is_independent

  - name: work__score_profiles
    config: {meta: {on_spark: table}}
    description: >
      One row per model version with scores, with what validation must know before it counts them.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version]}}
    columns:
      - *model
      - *version
      - {name: decile_lows, data_type: "double[]", description: The lowest prediction in each decile of an outside model's baseline.}
      - {name: pools, data_type: "double[]", description: "A loss model's estimates, if it has at most 20."}
      - {name: train_outcome, data_type: double, description: "A loss model's mean outcome in `train`, or a rating model's commonest."}
      - {name: has_odd_weights, data_type: boolean, description: "Whether its weights, today or in training, cannot be counts of records."}
      - {name: good_weight, data_type: double, description: "What takes the goods of a sample drawn by outcome back to `population_bad_rate`; null without it."}
      - {name: bad_weight, data_type: double, description: The same for its bads.}

  - name: work__grade_history
    config: {meta: {has_segments: true}}
    description: One row per model, grade and period of `grade_history`, as validation reads it.
    columns:
      - *model
      - {name: as_of, data_type: date, description: The period's start.}
      - {name: grade, data_type: varchar, description: The grade.}
      - {name: grade_rank, data_type: integer, description: 1 is the best grade.}
      - {name: ordered_by, data_type: varchar, description: What settled the order of the grades.}
      - {name: pd, data_type: double, description: The stated one-year PD.}
      - {name: obligors, data_type: bigint, description: Obligors at the period's start.}
      - {name: defaults, data_type: bigint, description: How many of them defaulted in the period.}

  - name: work__rankings
    config:
      meta: {on_spark: table}
      # DuckDB compares every pair of rows if it guesses that they are few, and it guesses low.
      pre_hook: set asof_loop_join_threshold = 0
      post_hook: reset asof_loop_join_threshold
    description: >
      One row per sample of a PD model's records with outcomes.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [sample_id]}}
    columns:
      - {name: sample_id, data_type: integer, description: "The sample, as in `work.validation_slices`."}
      - {name: observations, data_type: bigint, description: Its records.}
      - {name: defaults, data_type: bigint, description: Those that defaulted.}
      - {name: auc, data_type: double, description: The area under the ROC curve.}
      - {name: auc_std_error, data_type: double, description: DeLong's standard error.}
      - {name: auc_low, data_type: double, description: The lower end of its interval.}
      - {name: auc_high, data_type: double, description: The upper end.}
      - {name: gini, data_type: double, description: "Twice the AUC, less 1."}
      - {name: ks, data_type: double, description: The Kolmogorov-Smirnov distance.}
      - {name: lift, data_type: double, description: The lift in the riskiest tenth.}
      - {name: note, data_type: varchar, description: Why a figure is null.}

  - name: work__accuracy_records
    config: {meta: {on_spark: view}}
    description: >
      One row per record of a loss or rating model with an outcome, and sample that holds it.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [outcome is not null]}}
    columns:
      - {name: sample_id, data_type: integer, description: "The sample, as in `work.validation_slices`."}
      - *model
      - *version
      - {name: prediction, data_type: double, description: "A fraction, or a grade's rank."}
      - {name: outcome, data_type: double, description: "The same, as observed."}
