models:
  - name: work__application_horizon
    config: {meta: {on_spark: table}}
    description: >
      One row per application version, if there is a tape: whether its PD is over the span that it claims.
    columns:
      - {name: model, data_type: varchar, description: "The model's name."}
      - {name: version, data_type: integer, description: Its version.}
      - {name: is_champion, data_type: boolean, description: Whether it is the champion.}
      - {name: horizon_months, data_type: integer, description: The span that it claims.}
      - {name: defaults, data_type: bigint, description: Applications marked as defaulted whose loan defaults on the tape.}
      - {name: late_defaults, data_type: bigint, description: Those that first did so well after the horizon.}
      - {name: longest_months, data_type: integer, description: The latest of them in months from origination.}
      - {name: covers_longer, data_type: boolean, description: Whether so many are late that `defaulted` must cover more.}
      - {name: is_comparable, data_type: boolean, description: Whether its PD may stand for the one-year PD at origination.}

  - name: work__origination_pds
    config: {meta: {on_spark: view}}
    description: >
      One row per version, exposure and kind of PD that may stand for the one at origination.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, exposure_id, source]}}
    columns:
      - {name: model, data_type: varchar, description: "The model; null for a PD given in `exposures`."}
      - {name: version, data_type: integer, description: "Its version."}
      - &exposure_id {name: exposure_id, data_type: varchar, description: "The loan or exposure."}
      - &source {name: source, data_type: varchar, description: "`tape`, `loan_outcomes` or `exposures`."}
      - {name: origin, data_type: varchar, description: "`application`, or `first_seen` for the first PD on record."}
      - {name: as_of, data_type: date, description: "The date of that first PD."}
      - {name: usable_from, data_type: date, description: "The first date that is compared with it."}
      - {name: pd, data_type: double, description: "The one-year PD."}

  - name: work__staging_flags
    config: {meta: {on_spark: view}}
    description: >
      One row per exposure and date that is forborne, watched or impaired at origination.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [exposure_id, as_of, source]}}
    columns:
      - *exposure_id
      - &as_of {name: as_of, data_type: date, description: "The date; null if no exposure has one."}
      - *source
      - &is_forborne {name: is_forborne, data_type: boolean, description: "As brought."}
      - &is_on_watchlist {name: is_on_watchlist, data_type: boolean, description: "As brought."}
      - &is_impaired_at_origination {name: is_impaired_at_origination, data_type: boolean, description: "True if any of its rows says so."}
      - {name: origination_ecl, data_type: double, description: "What its price allowed for, in its own currency."}

  - name: work__provision_terms
    config: {meta: {has_segments: true, on_spark: view}}
    description: >
      One row per basis, exposure and date, with what its stage and expected loss are worked out from.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [lifetime > 0, lgd >= 0, discount_rate > -1]}}
    columns:
      - &basis {name: basis, data_type: varchar, description: "A row of `work.bases`."}
      - *exposure_id
      - *as_of
      - *source
      - {name: obligor_id, data_type: varchar, description: "The borrower; the exposure itself if none is known."}
      - &exposure_class {name: exposure_class, data_type: varchar, description: "The Basel exposure class."}
      - {name: grade, data_type: varchar, description: "The behaviour champion's grade or the given one; `default` in default."}
      - {name: is_defaulted, data_type: boolean, description: "True if in default."}
      - {name: days_past_due, data_type: double, description: "The arrears, where known."}
      - *is_forborne
      - *is_on_watchlist
      - *is_impaired_at_origination
      - {name: origination_ecl, data_type: double, description: "The lifetime ECL that its price allowed for, in currency."}
      - {name: pit_pd, data_type: double, description: "The unbiased one-year PD, before any scenario."}
      - {name: has_hazards, data_type: boolean, description: "True if `work.loan_hazards` has its years; else its PD is flat."}
      - {name: origination_pd, data_type: double, description: "The one-year PD at origination."}
      - {name: origination_pd_source, data_type: varchar, description: "As in `marts.provisions`."}
      - {name: expected_pd, data_type: double, description: "As in `marts.provisions`."}
      - {name: matrix_rate, data_type: double, description: "Its loss rate, if the provision matrix is for it."}
      - {name: long_run_lgd, data_type: double, description: "The unbiased LGD in an average economy."}
      - {name: long_run_ccf, data_type: double, description: "The same for the CCF."}
      - {name: pd_sensitivity, data_type: double, description: "How strongly it follows its PD model's index; null without one."}
      - {name: pd_shift, data_type: double, description: "What today's economy adds to its log odds."}
      - {name: lgd_sensitivity, data_type: double, description: "As in `marts.loss_parameters`."}
      - {name: lgd_shift, data_type: double, description: "As in `marts.loss_parameters`."}
      - {name: ccf_sensitivity, data_type: double, description: "As in `marts.loss_parameters`."}
      - {name: ccf_shift, data_type: double, description: "As in `marts.loss_parameters`."}
      - {name: lgd, data_type: double, description: "Today's unbiased LGD; in default, the ELBE; or the matrix's rate."}
      - {name: drawn, data_type: double, description: "What it owes, in currency."}
      - {name: undrawn, data_type: double, description: "The undrawn amount that provisions count, in currency."}
      - {name: commitment, data_type: double, description: "The whole undrawn amount."}
      - {name: ead, data_type: double, description: "The drawn amount plus today's unbiased CCF times the undrawn."}
      - {name: collateral_series, data_type: varchar, description: "The price index that its collateral follows."}
      - {name: ltv, data_type: double, description: "Its LTV at today's prices, if it follows one."}
      - {name: origination_date, data_type: date, description: "When it was granted."}
      - {name: discount_rate, data_type: double, description: "The yearly rate that losses are discounted at."}
      - {name: is_rate_refused, data_type: boolean, description: "True if its own interest rate cannot be a fraction."}
      - {name: lifetime, data_type: double, description: "Years of remaining life."}
      - {name: is_amortising, data_type: boolean, description: "True if the exposure runs down as an annuity; else it stays level."}
      - {name: note, data_type: varchar, description: "What was assumed, or why a figure is null."}

  - name: work__weighted_scenarios
    description: One row per basis, weighted scenario and forecast year. A scenario without a path has one row.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [basis, scenario, year]}}
    columns:
      - *basis
      - &scenario {name: scenario, data_type: varchar, description: "As named in `provisions.scenarios`; `unchanged` if none is."}
      - &weight {name: weight, data_type: double, description: The scenario's probability.}
      - {name: year, data_type: integer, description: "The year ahead, from 1."}
      - {name: factor, data_type: double, description: The shift in normal_inv(PD); 0 leaves a PD unchanged.}

  - name: work__scenario_drivers
    description: >
      One row per basis, weighted scenario, year and what moves an exposure's own model or collateral.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [basis, scenario, year, driver, series]}}
      - creditmart.finite
    columns:
      - *basis
      - *scenario
      - {name: year, data_type: integer, description: "The year ahead, from 1."}
      - {name: driver, data_type: varchar, description: "A target, `collateral`, or `persistence` for a scenario without a path."}
      - {name: series, data_type: varchar, description: "For collateral, the price index."}
      - {name: value, data_type: double, description: "The model's index of the economy; the price over today's; or the share of today's economy that is left."}

  - name: work__scenario_losses
    config: {meta: {on_spark: view}}
    description: >
      One row per basis, performing exposure with a PD, date and weighted scenario.
    data_tests:
      - creditmart.finite
    columns:
      - *basis
      - *exposure_id
      - *as_of
      - *scenario
      - *weight
      - &pd {name: pd, data_type: double, description: "The one-year PD."}
      - &lifetime_pd {name: lifetime_pd, data_type: double, description: "The chance of a default in its remaining life."}
      - &average_pd {name: average_pd, data_type: double, description: "The yearly PD on average over the time that it is expected to stay."}
      - &ecl_12m {name: ecl_12m, data_type: double, description: "The discounted expected loss from defaults in the next twelve months, in currency."}
      - &ecl_lifetime {name: ecl_lifetime, data_type: double, description: "The same from defaults in all its remaining life."}
      - &remaining_life {name: remaining_life, data_type: double, description: "The sum of its expected opening balances, year by year, over today's."}
      - {name: todays_ecl_12m, data_type: double, description: "`ecl_12m` at today's PD, LGD and EAD, which is the same in every scenario."}

  - name: work__stage_triggers
    config: {meta: {has_segments: true, on_spark: view}}
    description: >
      One row per basis, open loan and earlier date that a probation or a test of staging looks back on.
    columns:
      - *basis
      - *exposure_id
      - *as_of
      - {name: reason, data_type: varchar, description: "The reason for its stage then, before any probation and without scenarios."}
      - {name: is_tested, data_type: boolean, description: "True if its obligor is among those that the tests follow."}
      - {name: next_default_date, data_type: date, description: "When its next default begins, while performing."}
      - *exposure_class

  - name: work__stages
    config: {meta: {on_spark: view}}
    description: >
      One row per basis, exposure and date, weighted over the scenarios, and on the current basis also
      under each scenario alone.
    columns:
      - *basis
      - *exposure_id
      - *as_of
      - {name: scenario, data_type: varchar, description: "The scenario; null for the weighted row."}
      - {name: stage, data_type: integer, description: "The stage by the rules, before any overlay; null under CECL."}
      - {name: stage_reason, data_type: varchar, description: "As in `marts.provisions`."}
      - {name: model_ecl, data_type: double, description: "The ECL of that stage, in currency."}
      - {name: priced_in_ecl, data_type: double, description: "What is deducted from it, for a loan impaired at origination."}
      - *pd
      - *lifetime_pd
      - *average_pd
      - *ecl_12m
      - *ecl_lifetime
      - *remaining_life

  - name: work__backtest_sums
    config: {meta: {has_segments: true, on_spark: table}}
    description: >
      One row per past date, year ahead, class and combination of segments.
    data_tests:
      - creditmart.finite
    columns:
      - *as_of
      - {name: year, data_type: integer, description: "The year ahead, from 1."}
      - *exposure_class
      - {name: loans, data_type: bigint, description: "The loans, performing at the date, whose life reaches that year."}
      - {name: predicted_defaults, data_type: double, description: "The sum of their chances of a first default in it."}
      - {name: observed_defaults, data_type: double, description: "The first defaults that came."}
      - {name: defaults_variance, data_type: double, description: "The variance of that count, if the PDs are right."}
      - {name: predicted_loss, data_type: double, description: "The ECL of that year, in currency."}
      - {name: observed_loss, data_type: double, description: "What those defaults lost, discounted to the date."}
      - {name: loss_variance, data_type: double, description: "An upper bound on its variance."}
      - {name: known_losses, data_type: bigint, description: "The defaults whose loss was measured or completed."}
      - {name: resolved_losses, data_type: bigint, description: "Those whose workout has ended."}

  - name: work__pool_history
    config: {meta: {on_spark: table}}
    description: >
      Under CECL, one row per loss group and age: what its loans have lost, and what is open today.
      Amounts are in currency.
    data_tests:
      - creditmart.finite
    columns:
      - {name: loss_group, data_type: varchar, description: "The group of similar loans."}
      - {name: at_risk_change, data_type: double, description: "The original amount that comes into view at this age, less what left at the one before."}
      - {name: ended, data_type: double, description: "The original amount that defaulted or was repaid at this age."}
      - {name: loss, data_type: double, description: "The losses of the loans that first defaulted at it."}
      - {name: tape_loss, data_type: double, description: "Those of the tape."}
      - {name: defaults, data_type: double, description: "Their number."}
      - {name: known_losses, data_type: double, description: "How many of them have a loss."}
      - {name: balance_years, data_type: double, description: "On age 0: the group's performing balances times the years that they stood."}
      - {name: loans, data_type: double, description: "The performing loans of this age today."}
      - {name: balance, data_type: double, description: "Their balance."}
      - {name: original_amount, data_type: double, description: "Their original amount."}
      - {name: without_original, data_type: double, description: "How many lack one."}
      - {name: model_ecl, data_type: double, description: "Their ECL from PD and LGD."}
      - {name: future_balance_years, data_type: double, description: "Their balance times their remaining life."}
      - {name: end_age, data_type: double, description: "Their balance times their age at maturity."}
      - {name: age, data_type: integer, description: "Months on book."}

  - name: work__provision_notes
    description: One row per assumption or warning behind the provisions.
    columns:
      - {name: area, data_type: varchar, description: "`provisions`."}
      - {name: level, data_type: varchar, description: "`note` or `warning`."}
      - {name: subject, data_type: varchar, description: What it is about.}
      - {name: message, data_type: varchar, description: The assumption or warning.}
