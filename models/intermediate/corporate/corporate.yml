models:
  - name: work__statements
    description: >
      One row per statement that was ever its obligor's latest, with its ratios, trends and
      volatilities as features.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [obligor_id, available_date]}}
    columns:
      - {name: obligor_id, data_type: varchar, description: The obligor.}
      - {name: as_of, data_type: date, description: The statement's date.}
      - {name: available_date, data_type: date, description: The day it became known; six months later unless given.}
      - {name: replaced_date, data_type: date, description: The day a newer statement became known.}
      - {name: peer_group, data_type: varchar, description: Its peer group; empty for none.}

  - name: work__corporate_notes
    description: >
      One row per thing to know about the rating sample.
    data_tests:
      - creditmart.rules_are_true:
          arguments:
            rules:
              - message is not null
    columns:
      - {name: area, data_type: varchar, description: The area that speaks.}
      - {name: level, data_type: varchar, description: note or warning.}
      - {name: subject, data_type: varchar, description: What it is about.}
      - {name: message, data_type: varchar, description: The text.}
