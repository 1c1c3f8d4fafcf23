models:
  - name: work__score_counts
    config: {meta: {on_spark: table}}
    description: >
      One row per PD version, split and whole score that holds an independent record. Counts are
      weights, corrected to the `population_bad_rate` where the model has one.
    columns:
      - {name: model, data_type: varchar, description: "The model's name."}
      - {name: version, data_type: integer, description: "Its version, from 1; 0 for a model built elsewhere."}
      - {name: split, data_type: varchar, description: "`train`, `test`, `out_of_time`, `live`, or `all` for every record, rejected applications included."}
      - {name: score, data_type: bigint, description: "The score, rounded down."}
      - {name: max_pd, data_type: double, description: "The highest PD here."}
      - {name: records, data_type: double, description: "All records, with or without an outcome."}
      - {name: goods, data_type: double, description: "The known goods."}
      - {name: bads, data_type: double, description: "The known bads."}
      - {name: expected_bads, data_type: double, description: "The sum of all the records' PDs."}

  - name: work__decision_notes
    description: >
      One row per thing to know about the decision rules.
    columns:
      - {name: area, data_type: varchar, description: "Always `decisions`."}
      - {name: level, data_type: varchar, description: "`note` or `warning`."}
      - {name: subject, data_type: varchar, description: "The model."}
      - {name: message, data_type: varchar, description: "What to know."}
