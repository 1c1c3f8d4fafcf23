models:
  - name: work__stress_notes
    description: >
      One row per assumption or warning about stress tests.
    data_tests:
      - creditmart.rules_are_true:
          arguments:
            rules:
              - message is not null
    columns:
      - {name: area, data_type: varchar, description: "Always `stress`."}
      - {name: level, data_type: varchar, description: "`note` or `warning`."}
      - {name: subject, data_type: varchar, description: What it is about.}
      - {name: message, data_type: varchar, description: What was assumed or could not be done.}
