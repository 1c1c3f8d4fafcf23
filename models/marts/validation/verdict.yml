models:
  - name: marts__model_status
    description: >
      One row per model version and date: what to do with the model. Records without a date get one
      row with a null date.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, as_of]}}
      - creditmart.rules_are_true:
          arguments:
            rules:
              - action = 'keep' or light != 'green'
              - (action = 'wait') = (light = 'grey')
              - reason is not null
    columns:
      - {name: model, data_type: varchar, description: The model's name.}
      - {name: version, data_type: integer, description: Its version; 0 for a model built elsewhere.}
      - {name: as_of, data_type: date, description: "The date judged: stability at it, and the window of outcomes up to it."}
      - {name: light, data_type: varchar, description: "The worst of the three levels, or `grey` while there are too few outcomes."}
      - {name: action, data_type: varchar, description: "`keep`, `recalibrate`, `adjust`, `redevelop` or `wait`."}
      - {name: reason, data_type: varchar, description: "The findings behind it, in a sentence."}
      - {name: split, data_type: varchar, description: "The split whose stability is judged: `all` at a date, else the one furthest from training."}
      - {name: stability_light, data_type: varchar, description: That of the worst PSI beyond chance.}
      - {name: discrimination_light, data_type: varchar, description: "That of the AUC, or of the generalised AUC."}
      - {name: calibration_light, data_type: varchar, description: "That of the gap between predictions and outcomes, in either direction."}
      - {name: from_as_of, data_type: date, description: "The first date of the outcomes that it rests on."}
      - {name: to_as_of, data_type: date, description: "Their last date."}
      - {name: observations, data_type: bigint, description: "The independent records with an outcome between those dates."}
      - {name: events, data_type: double, description: "Their defaults, expected or observed, whichever is more; for a loss or rating model, their number."}
      - {name: philosophy, data_type: varchar, description: "What a PD claims: `point_in_time` or `through_the_cycle`."}
      - {name: expected, data_type: double, description: "Their mean prediction, a fraction."}
      - {name: observed, data_type: double, description: "Their mean outcome, a fraction."}

  - name: marts__thresholds
    description: >
      One row per measure that has a light, with the thresholds in force.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [measure]}}
      - creditmart.rules_are_true:
          arguments:
            rules:
              - if(adverse = 'low', red <= amber, red >= amber)
    columns:
      - {name: measure, data_type: varchar, description: "`p_value`, `cycle_p_value`, `psi`, `auc`, `auc_drop` (from the development value), `pd_gap` (the larger of PD and default rate over the smaller, less 1) or `loss_gap` (the difference)."}
      - {name: adverse, data_type: varchar, description: "`low`: a value under a threshold breaches it. `high`: one at or over it does."}
      - {name: amber, data_type: double, description: Where the light turns amber.}
      - {name: red, data_type: double, description: Where it turns red.}
      - {name: source, data_type: varchar, description: Where the thresholds come from.}

  - name: marts__checklist
    description: >
      One row per question of the qualitative review, answered under `validation.checklist`.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [item]}}
    columns:
      - {name: position, data_type: integer, description: The reading order.}
      - {name: topic, data_type: varchar, description: "`data`, `design`, `documentation`, `use_test` or `governance`."}
      - {name: item, data_type: varchar, description: The key that answers it.}
      - {name: question, data_type: varchar, description: Yes is the good answer.}
      - {name: answer, data_type: varchar, description: "`yes`, `partly`, `no`, `not_applicable` or `unanswered`."}
      - {name: evidence, data_type: varchar, description: Where to find the proof.}
      - {name: light, data_type: varchar, description: "Green for yes, amber for partly, red for no; else null."}
