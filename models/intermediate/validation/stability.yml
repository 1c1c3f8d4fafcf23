models:
  - name: work__coefficient_tests
    description: >
      One row per model version and term, as `marts.coefficient_stability` without the light.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [observations > 0]}}
    columns:
      - &model {name: model, data_type: varchar, description: The model's name.}
      - &version {name: version, data_type: integer, description: Its version; 0 for a model built elsewhere.}
      - {name: term, data_type: varchar, description: "`intercept`, a feature, `prediction` for a model that is not a sum of its features, or `all`."}
      - {name: development_source, data_type: varchar, description: "The records that stand for development: `test`, `train` or `first date`."}
      - {name: development_observations, data_type: bigint, description: How many were used.}
      - {name: observations, data_type: bigint, description: Later records used.}
      - {name: development_estimate, data_type: double, description: "The term's coefficient at development. For a feature or the prediction, 1 is the model's own effect."}
      - {name: estimate, data_type: double, description: Its coefficient on the later records.}
      - {name: statistic, data_type: double, description: Wald's chi-squared for the difference.}
      - {name: freedom, data_type: integer, description: Its degrees of freedom.}
      - {name: p_value, data_type: double, description: Two-sided.}
      - {name: note, data_type: varchar, description: "Why a figure is null, or what to bear in mind."}

  - name: work__stability_counts
    description: >
      One row per model version, split, date, feature and bin, empty bins included.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, split, as_of, feature, bin_index]}}
    columns:
      - *model
      - *version
      - &split {name: split, data_type: varchar, description: "`train`, `test`, `out_of_time`, `live`, or `all` for them together."}
      - &as_of {name: as_of, data_type: date, description: "The records' date; null where dates are pooled, using independent records only."}
      - {name: feature, data_type: varchar, description: "A feature, or `prediction` or `grade` for the model's output. A feature of either name ends in ` (feature)`."}
      - {name: bin_index, data_type: integer, description: "The bin's position, from 0."}
      - {name: bin, data_type: varchar, description: "Its label. Ranges are [low, high)."}
      - {name: points, data_type: double, description: A scorecard's points for the bin.}
      - {name: expected, data_type: double, description: Records at the baseline.}
      - {name: expected_weight, data_type: double, description: Their weight.}
      - {name: actual, data_type: double, description: Records now.}
      - {name: actual_weight, data_type: double, description: Their weight.}

  - name: work__stability_levels
    description: >
      One row per model version, split and date: the PSI that decides the verdict's stability level.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [light is not null]}}
    columns:
      - *model
      - *version
      - *split
      - *as_of
      - {name: light, data_type: varchar, description: "`green`, `amber`, `red` or `grey`."}
      - {name: feature_light, data_type: varchar, description: "The same for the features alone."}
      - {name: finding, data_type: varchar, description: The same in words.}
