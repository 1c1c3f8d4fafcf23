models:
  - name: marts__coefficients
    description: >
      One row per version, segment and term of its regression or linear score. Estimates are per
      unit of the feature, unless the model's `scale` is set; a scorecard's are per unit of WoE.
    data_tests:
      - creditmart.rules_are_true:
          arguments:
            rules:
              - term is not null
              - estimate is not null or note is not null
              - coalesce(std_error >= 0, true)
              - coalesce(p_value between 0 and 1, true)
      - creditmart.finite
    columns:
      - &model {name: model, data_type: varchar, description: The model's name.}
      - &version {name: version, data_type: integer, description: Its version.}
      - &segment {name: segment, data_type: varchar, description: "The segment that the fit is for under `segment_by`, else `all`."}
      - {name: term, data_type: varchar, description: "`intercept`, a feature, `feature=category` (against the commonest one), `feature (missing)`, `feature (other)`, or a product `a:b`."}
      - {name: estimate, data_type: double, description: The coefficient. Null if the term was left out as collinear.}
      - {name: std_error, data_type: double, description: "Its standard error, with a weight of 3 counted as three rows."}
      - {name: statistic, data_type: double, description: "The estimate over its standard error: z, or t for least squares."}
      - {name: p_value, data_type: double, description: The two-sided Wald test that the coefficient is 0.}
      - {name: odds_ratio, data_type: double, description: "For a logit, the factor on the odds of one more unit."}
      - {name: marginal_effect, data_type: double, description: "The training rows' mean change in the fitted outcome per unit, interactions included; for a category, against the reference."}
      - &note {name: note, data_type: varchar, description: "Why a figure is null, or how to read it."}

  - name: marts__fit_statistics
    description: >
      One row per version, segment, feature and statistic of the fit itself, on its training rows:
      likelihood-ratio and Wald tests, AIC, convergence, calibration, sizes.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, segment, feature, statistic]}}
      - creditmart.rules_are_true: {arguments: {rules: [statistic is not null, "coalesce(p_value between 0 and 1, true)"]}}
    columns:
      - *model
      - *version
      - *segment
      - {name: feature, data_type: varchar, description: "The feature or interaction that is tested, with all its terms. Null for the whole fit."}
      - {name: statistic, data_type: varchar, description: "Such as `likelihood_ratio`, `wald`, `log_likelihood`, `aic`, `bic`, `mcfadden_r2`, `r2`, `is_converged`, `is_separated`, `trees`."}
      - {name: value, data_type: double, description: The figure. A flag is 1 or 0.}
      - {name: degrees_of_freedom, data_type: integer, description: Of a test's chi-squared distribution.}
      - {name: p_value, data_type: double, description: "For a test, the chance of so large a value if the terms had no effect."}
      - *note

  - name: marts__importances
    description: >
      One row per version and feature in use: how much worse its predictions on training rows get
      when that feature's values are shuffled. Correlated features share their importance.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, feature]}}
      - creditmart.sums_to_one: {arguments: {column: share, by: [model, version]}}
    columns:
      - *model
      - *version
      - {name: feature, data_type: varchar, description: The feature that was shuffled.}
      - {name: importance_rank, data_type: bigint, description: 1 for the most important.}
      - {name: metric, data_type: varchar, description: "`auc` for a PD, `rmse` for a loss, `mae` in notches for a rating."}
      - {name: importance, data_type: double, description: "The fall in AUC or the rise in error, as a mean over the shuffles."}
      - {name: std_error, data_type: double, description: "Of that mean, between shuffles."}
      - {name: share, data_type: double, description: Its fraction of the version's positive importances.}
      - {name: observations, data_type: bigint, description: The training rows that it was measured on.}
      - *note

  - name: marts__grid_search
    description: >
      One row per version, segment and combination of options that `grid_search` tried, with its
      result on held-out obligors of the training rows.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, segment, point]}}
      - creditmart.rules_are_true: {arguments: {rules: [value is not null or note is not null, "is_best = coalesce(point_rank = 1, false)"]}}
    columns:
      - *model
      - *version
      - *segment
      - {name: point, data_type: integer, description: "The combination's number, from 1."}
      - {name: options, data_type: varchar, description: "Its options as JSON, ready to paste into the settings."}
      - {name: metric, data_type: varchar, description: What was compared.}
      - {name: value, data_type: double, description: "The mean over the folds. The best one is slightly optimistic, having been chosen."}
      - {name: std_error, data_type: double, description: "Of that mean, between folds."}
      - {name: folds, data_type: integer, description: How many folds there were.}
      - {name: point_rank, data_type: integer, description: 1 for the best.}
      - {name: is_best, data_type: boolean, description: Whether the version was fitted with these options.}
      - *note

  - name: marts__tree_rules
    description: One row per version of the method `tree`, segment and leaf.
    data_tests:
      - creditmart.sums_to_one: {arguments: {column: share, by: [model, version, segment]}}
    columns:
      - *model
      - *version
      - *segment
      - {name: rule, data_type: varchar, description: "What leads to the leaf, after missing values are imputed."}
      - {name: share, data_type: double, description: The leaf's fraction of the fitted rows' weight.}
      - {name: observed, data_type: double, description: "Their mean outcome: a default rate, a loss or a grade's rank."}
      - {name: prediction, data_type: double, description: "What the tree predicts there: nearer the overall mean, as far as held-out rows call for it."}
