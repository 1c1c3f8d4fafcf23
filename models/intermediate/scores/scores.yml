models:
  - name: work__overlapping_predictions
    config: {meta: {on_spark: view}}
    description: >
      One row per outside PD that pooled statistics leave out. A record that is scored again within
      the horizon counts once per horizon, in a period that its identifier chooses.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [as_of is not null]}}
    columns:
      - {name: model, data_type: varchar, description: "The model's name."}
      - {name: record_id, data_type: varchar, description: "The record."}
      - {name: as_of, data_type: date, description: "When the prediction was made."}
