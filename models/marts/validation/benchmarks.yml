models:
  - name: marts__benchmarks
    description: >
      One row per challenger, champion, split and metric, on the records that both scored, pooled
      over dates. The split is the champion's.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, champion, champion_version, split, metric]}}
      - creditmart.finite
      - creditmart.rules_are_true:
          arguments:
            rules:
              - coalesce(p_value, 0) between 0 and 1
              - value is not null or note is not null
    columns:
      - &model {name: model, data_type: varchar, description: The challenger.}
      - &version {name: version, data_type: integer, description: Its version; 0 for a model built elsewhere.}
      - &champion {name: champion, data_type: varchar, description: The model that it is compared with.}
      - &champion_version {name: champion_version, data_type: integer, description: That model's version.}
      - &split {name: split, data_type: varchar, description: "`train`, `test`, `out_of_time`, `live`, or `all` for them together."}
      - {name: metric, data_type: varchar, description: "`auc`, `hit_rate`, `rmse` or `exact`; or `spearman`, `kendall` or `gamma` between the two models' predictions."}
      - {name: observations, data_type: bigint, description: Shared records with an outcome.}
      - {name: value, data_type: double, description: "The challenger's value, or the correlation."}
      - {name: champion_value, data_type: double, description: The champion's value; null for a correlation.}
      - {name: test, data_type: varchar, description: "`delong`, `mcnemar` or `t_test`; null for a correlation."}
      - {name: statistic, data_type: double, description: Positive where the challenger is better.}
      - {name: p_value, data_type: double, description: Two-sided.}
      - &note {name: note, data_type: varchar, description: "Why a figure is null, or what to bear in mind."}

  - name: marts__swap_sets
    description: >
      One row per PD challenger, champion, split and swap set, when each model accepts its safest
      share of the records that both scored.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, champion, champion_version, split, swap_set]}}
      - creditmart.finite
      - creditmart.sums_to_one: {arguments: {column: share, by: [model, version, champion, champion_version, split]}}
    columns:
      - *model
      - *version
      - *champion
      - *champion_version
      - *split
      - {name: accept_rate, data_type: double, description: The share that each accepts; ties can move it.}
      - {name: swap_set, data_type: varchar, description: "`both_accept`, `both_reject`, `swap_in` (only the challenger accepts) or `swap_out` (only the champion does)."}
      - &observations {name: observations, data_type: bigint, description: Records with a known outcome.}
      - {name: defaults, data_type: bigint, description: How many of them defaulted.}
      - {name: share, data_type: double, description: The set's weighted share of the records.}
      - {name: default_rate, data_type: double, description: Its default rate; null for an empty set.}

  - name: marts__overrides
    description: >
      One row per model version with final grades, split, date and direction of override.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, split, as_of, direction]}}
      - creditmart.finite
      - creditmart.sums_to_one: {arguments: {column: share, by: [model, version, split, as_of]}}
    columns:
      - {name: model, data_type: varchar, description: The model's name.}
      - *version
      - *split
      - {name: as_of, data_type: date, description: "The records' date; null where dates are pooled, using independent records only."}
      - {name: direction, data_type: varchar, description: "`upgrade`, `downgrade`, `unchanged`, or `unknown` for a final grade with no place on the scale."}
      - {name: records, data_type: bigint, description: "Records, with or without an outcome."}
      - {name: share, data_type: double, description: Their share of the split and date.}
      - {name: mean_notches, data_type: double, description: "How far the grade was moved, on average."}
      - *observations
      - {name: defaults, data_type: bigint, description: How many of them defaulted; null for a loss model.}
      - {name: expected, data_type: double, description: The model's mean prediction before the override.}
      - {name: observed, data_type: double, description: "The default rate, or the mean LGD or CCF, as a fraction."}
      - {name: p_value, data_type: double, description: "Exact binomial, one-sided: small where the outcomes bear the overrides out. For upgrades and downgrades of PDs."}
      - *note

  - name: work__benchmark_pairs
    description: >
      One row per champion and challenger that may share records.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, champion, champion_version]}}
    columns:
      - {name: pair_id, data_type: integer, description: Numbers the pair.}
      - *model
      - *version
      - *champion
      - *champion_version
      - &task {name: task, data_type: varchar, description: "`pd`, `loss` or `rating`."}
      - {name: has_splits, data_type: boolean, description: Whether the champion has more than one split.}
      - {name: is_undated, data_type: boolean, description: Whether records are matched without their date.}
      - {name: may_overlap, data_type: boolean, description: Whether only the champion's independent records may be used.}

  - name: work__comparisons
    description: >
      One row per champion, challenger and split in which they share records with outcomes.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [disputed <= observations]}}
    columns:
      - *model
      - *version
      - *champion
      - *champion_version
      - *split
      - *task
      - *observations
      - &disputed {name: disputed, data_type: bigint, description: Records whose outcome differs between the two.}
      - &challengers_own {name: challengers_own, data_type: bigint, description: Records that trained the challenger but not the champion.}
      - &champion_auc {name: champion_auc, data_type: double, description: The champion's AUC.}
      - &champion_hit_rate {name: champion_hit_rate, data_type: double, description: The share that the champion gets right.}
      - &champion_only {name: champion_only, data_type: bigint, description: Records that only the champion gets right.}
      - &challenger_auc {name: challenger_auc, data_type: double, description: The challenger's AUC.}
      - &challenger_hit_rate {name: challenger_hit_rate, data_type: double, description: The share that the challenger gets right.}
      - &challenger_only {name: challenger_only, data_type: bigint, description: Records that only the challenger gets right.}
      - &auc_std_error {name: auc_std_error, data_type: double, description: DeLong's standard error of the difference.}
      - &swap_sets {name: swap_sets, data_type: "struct(swap_set varchar, observations bigint, \"defaults\" bigint, \"share\" double, default_rate double)[]", description: The four swap sets.}
      - {name: delong_statistic, data_type: double, description: DeLong's z.}
      - {name: delong_p_value, data_type: double, description: Its p-value.}
      - {name: mcnemar_p_value, data_type: double, description: McNemar's exact p-value.}
      - &champion_rmse {name: champion_rmse, data_type: double, description: The champion's RMSE.}
      - &challenger_rmse {name: challenger_rmse, data_type: double, description: The challenger's RMSE.}
      - {name: t_statistic, data_type: double, description: The paired t of the squared errors.}
      - {name: t_p_value, data_type: double, description: Its p-value.}
      - {name: ranked, data_type: bigint, description: "Records behind the correlations, if only a sample."}
      - {name: spearman, data_type: double, description: Spearman's correlation.}
      - {name: kendall, data_type: double, description: Kendall's tau-b.}
      - {name: gamma, data_type: double, description: Goodman and Kruskal's gamma.}

  - name: work__paired_scores
    config: {meta: {on_spark: view}}
    description: >
      One row per record with an outcome that a champion and a challenger share, and split that it
      counts in.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [weight > 0]}}
    columns:
      - {name: pair_id, data_type: integer, description: "The pair, as in `work.benchmark_pairs`."}
      - {name: is_pd, data_type: boolean, description: Whether the two predict PDs.}
      - {name: champion, data_type: double, description: The champion's prediction.}
      - {name: challenger, data_type: double, description: The challenger's.}
      - {name: outcome, data_type: double, description: "The champion's outcome, else the challenger's."}
      - {name: weight, data_type: double, description: The record's weight.}
      - {name: is_disputed, data_type: boolean, description: Whether the two outcomes differ.}
      - {name: is_challengers_own, data_type: boolean, description: Whether it trained the challenger but not the champion.}
      - {name: draw, data_type: double, description: "A number from 0 to 1, fixed by the record's key."}
      - *split

  - name: work__paired_pds
    config: {meta: {on_spark: table}}
    description: >
      One row per pair of PD models and split in which they share records with outcomes.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [pair_id, split]}}
    columns:
      - {name: pair_id, data_type: integer, description: "The pair, as in `work.benchmark_pairs`."}
      - *split
      - *observations
      - *champion_auc
      - *champion_hit_rate
      - *champion_only
      - *challenger_auc
      - *challenger_hit_rate
      - *challenger_only
      - *auc_std_error
      - *swap_sets

  - name: work__paired_totals
    config: {meta: {on_spark: table}}
    description: >
      One row per pair of models and split in which they share records with outcomes. The columns
      from `observations` on are null for PD models.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [pair_id, split]}}
    columns:
      - {name: pair_id, data_type: integer, description: "The pair, as in `work.benchmark_pairs`."}
      - *split
      - {name: shared_records, data_type: bigint, description: Records that both score.}
      - *disputed
      - *challengers_own
      - *observations
      - *champion_rmse
      - *champion_hit_rate
      - *champion_only
      - *challenger_rmse
      - *challenger_hit_rate
      - *challenger_only
      - {name: gain, data_type: double, description: The mean of the champion's squared error less the challenger's.}
      - {name: spread, data_type: double, description: The standard deviation of that difference.}

  - name: work__paired_sample
    config: {meta: {on_spark: table}}
    description: >
      One row per shared record that is drawn for a pair's rank correlations in a split.
    data_tests:
      - creditmart.finite
    columns:
      - {name: pair_id, data_type: integer, description: "The pair, as in `work.benchmark_pairs`."}
      - *split
      - {name: champion, data_type: double, description: The champion's prediction.}
      - {name: challenger, data_type: double, description: The challenger's.}
