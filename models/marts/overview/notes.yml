models:
  - name: marts__notes
    description: >
      One row per thing that the build assumed, could not do, or warns about. The closing summary
      prints the warnings.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: ["level in ('note', 'warning')", message is not null]}}
    columns:
      - {name: area, data_type: varchar, description: The part of the build that it comes from.}
      - {name: level, data_type: varchar, description: "`note` or `warning`."}
      - {name: subject, data_type: varchar, description: "The model, input, column or setting that it is about."}
      - {name: message, data_type: varchar, description: What to know.}
