models:
  - name: work__graded_models
    description: >
      One row per PD model, with the version whose grades get PDs and migrations.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model]}}
    columns:
      - {name: model, data_type: varchar, description: The model's name.}
      - {name: version, data_type: integer, description: "Its champion version, else its newest; 0 if it was not fitted here."}
      - {name: target, data_type: varchar, description: What it predicts.}
      - {name: is_champion, data_type: boolean, description: Whether this version is its target's champion.}
      - {name: horizon_months, data_type: integer, description: The months over which defaults are counted.}

  - name: work__grade_counts
    description: >
      One row per model, grade and calendar year of the cohorts' start. A grade that never had a
      member has one row, without a date.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, grade, as_of]}}
      - creditmart.rules_are_true:
          arguments:
            rules:
              - defaults between 0 and obligors * (1 + 1e-9)
    columns:
      - {name: model, data_type: varchar, description: "The model; `ratings` for that input."}
      - {name: version, data_type: integer, description: "Its champion version, else its newest; 0 if it was not fitted here."}
      - {name: origin, data_type: varchar, description: "scores, ratings or grade_history."}
      - {name: horizon_months, data_type: integer, description: The months over which defaults are counted.}
      - {name: grade, data_type: varchar, description: The grade's label.}
      - {name: grade_rank, data_type: integer, description: 1 is the best grade.}
      - {name: stated_pd, data_type: double, description: "The one-year PD that the scale or the input states, if any."}
      - {name: as_of, data_type: date, description: The last cohort date of the year.}
      - {name: obligors, data_type: double, description: "Records with a known outcome, by weight."}
      - {name: defaults, data_type: double, description: Those that defaulted.}

  - name: work__grades_notes
    description: >
      One row per thing to know about scales, grade PDs and migration.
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
