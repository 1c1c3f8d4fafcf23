models:
  - name: marts__stress_coefficients
    description: >
      One row per outcome and term of the regression that links it to the economy. The regression
      explains `shift` in `marts.stress_history`; its diagnostics repeat on each of its rows.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [outcome, term]}}
      - creditmart.rules_are_true:
          arguments:
            rules:
              - sign is null or sign = 'any' or (sign = 'positive') = (estimate > 0)
    columns:
      - {name: outcome, data_type: varchar, description: "`pd` or `lgd`."}
      - {name: term, data_type: varchar, description: "`intercept`, or the series with its transform and lag."}
      - {name: series, data_type: varchar, description: The macro series.}
      - {name: transform, data_type: varchar, description: "`level`, `change` over twelve months, or `growth` over twelve months as a fraction."}
      - {name: lag_months, data_type: integer, description: How many months earlier the series is read.}
      - {name: sign, data_type: varchar, description: "The sign that the estimate must have: `positive`, `negative` or `any`."}
      - {name: estimate, data_type: double, description: The change in the shift per unit of the term.}
      - {name: std_error, data_type: double, description: "Its standard error, which is too small if the residuals are correlated."}
      - {name: p_value, data_type: double, description: "Two-sided, with no allowance for the search among terms."}
      - {name: source, data_type: varchar, description: "Whose history it is: `performance`, `grade_history`, `ratings`, or `losses` for LGD."}
      - {name: periods, data_type: integer, description: How many periods were fitted.}
      - {name: r2, data_type: double, description: The share of the variance that is explained.}
      - {name: rmse, data_type: double, description: The root mean squared residual.}
      - {name: out_of_sample_rmse, data_type: double, description: The same for each year when it is left out of the fit.}
      - {name: constant_rmse, data_type: double, description: The out-of-sample error of the mean alone.}
      - {name: durbin_watson, data_type: double, description: "Near 2 if successive residuals are uncorrelated, near 0 if they move together."}
      - {name: note, data_type: varchar, description: Why a figure is null.}

  - name: marts__stress_candidates
    description: >
      One row per outcome and term that was tried, each fitted on its own.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [outcome, series, transform, lag_months]}}
    columns:
      - {name: outcome, data_type: varchar, description: "`pd` or `lgd`."}
      - {name: series, data_type: varchar, description: The macro series.}
      - {name: transform, data_type: varchar, description: "`level`, `change` over twelve months, or `growth` over twelve months as a fraction."}
      - {name: lag_months, data_type: integer, description: How many months earlier the series is read.}
      - {name: sign, data_type: varchar, description: "The sign that the estimate must have: `positive`, `negative` or `any`."}
      - {name: estimate, data_type: double, description: Its slope; null if it could not be fitted.}
      - {name: relative_error, data_type: double, description: Its out-of-sample error over that of the mean alone.}
      - {name: is_selected, data_type: boolean, description: True if it is in the regression.}
      - {name: reason, data_type: varchar, description: Why it is or is not.}

  - name: marts__stress_history
    description: >
      One row per outcome and past period: what the stress regression explains, and its fit.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [outcome, as_of]}}
    columns:
      - {name: outcome, data_type: varchar, description: "`pd` or `lgd`."}
      - {name: source, data_type: varchar, description: "Whose history it is: `performance`, `grade_history`, `ratings`, or `losses` for LGD."}
      - {name: as_of, data_type: date, description: The period's last day.}
      - {name: months, data_type: integer, description: Its length.}
      - {name: defaults, data_type: bigint, description: Its new defaults.}
      - {name: observed, data_type: double, description: "Its default rate as a yearly rate, or the mean LGD of its defaults."}
      - {name: shift, data_type: double, description: "What must be added to each normal_inv(PD), or to each LGD, to give that."}
      - {name: fitted_shift, data_type: double, description: The regression's value for it.}
      - {name: note, data_type: varchar, description: Why that is null.}
