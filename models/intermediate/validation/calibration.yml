models:
  - name: work__backtests
    description: >
      One row per model version, split, date, segment, grade and test, the segment `all` included.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [observations >= 0]}}
    columns:
      - {name: model, data_type: varchar, description: The model's name.}
      - {name: version, data_type: integer, description: Its version; 0 for a model built elsewhere.}
      - {name: split, data_type: varchar, description: "`train`, `test`, `out_of_time`, `live`, or `all` for them together."}
      - {name: as_of, data_type: date, description: "The records' date; null where dates are pooled, using independent records only."}
      - {name: dimension, data_type: varchar, description: The column that the records are cut by.}
      - {name: segment, data_type: varchar, description: Its value.}
      - {name: grade, data_type: varchar, description: "The grade, a loss model's pool or class of predictions, or `all` for the total."}
      - {name: grade_rank, data_type: integer, description: "The grade's place, from 1; null for the total."}
      - {name: test, data_type: varchar, description: "For PDs `binomial`, `binomial_normal`, `jeffreys`, `vasicek`, `vasicek_finite`, `spiegelhalter`, `hosmer_lemeshow` and `multi_year_normal`; for losses `t_test` and `elbe_t_test`."}
      - {name: observations, data_type: bigint, description: Records with a known outcome.}
      - {name: defaults, data_type: bigint, description: How many of them defaulted; null for a loss model.}
      - {name: expected, data_type: double, description: "The mean prediction, as a fraction. A PD is over the model's own horizon."}
      - {name: observed, data_type: double, description: "The default rate, or the mean LGD or CCF, as a fraction."}
      - {name: statistic, data_type: double, description: "A z, t or chi-squared value; the number of defaults for the exact tests."}
      - {name: p_value, data_type: double, description: "Small where the risk was underestimated. Spiegelhalter, Hosmer-Lemeshow and `elbe_t_test` are two-sided."}
      - {name: critical_amber, data_type: double, description: "The default rate at which the light turns amber; for `binomial`, `binomial_normal` and `vasicek`."}
      - {name: critical_red, data_type: double, description: The rate at which it turns red.}
      - {name: power, data_type: double, description: The chance of amber or red from those tests if the true PD were double.}
      - {name: light, data_type: varchar, description: "`green`, `amber` or `red`, by `marts.thresholds`."}
      - {name: note, data_type: varchar, description: "Why a figure is null, or what to bear in mind."}
