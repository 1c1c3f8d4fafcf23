models:
  - name: work__validation_notes
    description: >
      One row per assumption or warning about validation.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [message is not null]}}
    columns:
      - {name: area, data_type: varchar, description: "Always `validation`."}
      - {name: level, data_type: varchar, description: "`note` or `warning`."}
      - {name: subject, data_type: varchar, description: The model or input.}
      - {name: message, data_type: varchar, description: What to know.}
