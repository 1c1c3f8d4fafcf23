models:
  - name: work__discrimination
    description: >
      One row per PD model version, split, date and segment with outcomes, the segment `all`
      included.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [defaults between 0 and observations]}}
    columns:
      - {name: model, data_type: varchar, description: The model's name.}
      - {name: version, data_type: integer, description: Its version; 0 for a model built elsewhere.}
      - {name: split, data_type: varchar, description: "`train`, `test`, `out_of_time`, `live`, or `all` for them together."}
      - {name: as_of, data_type: date, description: "The records' date; null where dates are pooled, using independent records only."}
      - {name: dimension, data_type: varchar, description: The column that the records are cut by.}
      - {name: segment, data_type: varchar, description: Its value.}
      - {name: observations, data_type: bigint, description: Records with a known outcome.}
      - {name: defaults, data_type: bigint, description: How many of them defaulted.}
      - {name: auc, data_type: double, description: The chance that a default has a higher prediction than another record; a tie counts half.}
      - {name: auc_low, data_type: double, description: "DeLong's lower bound, at `validation.confidence`."}
      - {name: auc_high, data_type: double, description: DeLong's upper bound.}
      - {name: auc_std_error, data_type: double, description: DeLong's standard error.}
      - {name: gini, data_type: double, description: "2 * auc - 1, the accuracy ratio."}
      - {name: ks, data_type: double, description: The widest gap between the distributions of defaults and of other records.}
      - {name: brier, data_type: double, description: The mean squared difference between PD and outcome.}
      - {name: divergence, data_type: double, description: "The squared gap between the two classes' mean log-odds, over the mean of their variances."}
      - {name: lift, data_type: double, description: The default rate of the riskiest tenth over that of all records.}
      - {name: development_auc, data_type: double, description: The AUC at development.}
      - {name: development_source, data_type: varchar, description: "Where the development value comes from: `settings`, `test` or `train`."}
      - {name: p_value, data_type: double, description: "One-sided test of a fall from the development AUC, allowing for the error in both."}
      - {name: light, data_type: varchar, description: "By the fall from the development AUC, else by the AUC's level."}
      - {name: grade_auc, data_type: double, description: The AUC of the grades.}
      - {name: ecb_p_value, data_type: double, description: "The ECB's test: on the grades, with the development value as a constant."}
      - {name: final_grade_auc, data_type: double, description: The AUC of the grades after overrides; null for a model without final grades.}
      - {name: note, data_type: varchar, description: "Why a figure is null, or what to bear in mind."}
      - {name: development_std_error, data_type: double, description: "The standard error of the development value."}
