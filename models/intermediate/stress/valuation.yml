models:
  - name: work__stress_cells
    config: {meta: {has_segments: true, on_spark: table}}
    description: >
      One row per cell of similar exposures, combination of segments and distance from stage 2, at the
      latest date. In a small portfolio each exposure is a cell.
    data_tests:
      - creditmart.rules_are_true:
          arguments:
            rules:
              - amount > 0
      - creditmart.reconciles:
          arguments:
            total: sum(exact_rwa)
            to: ref('marts__capital_ratios')
            to_total: last(credit_rwa order by as_of) filter (where is_own_approach)
    columns:
      - {name: cell_id, data_type: bigint, description: The cell.}
      - {name: as_of, data_type: date, description: The portfolio's date.}
      - {name: source, data_type: varchar, description: "`tape`, `loan_outcomes`, `exposures`, or `grades` for grade counts."}
      - {name: exposure_class, data_type: varchar, description: The Basel exposure class.}
      - {name: grade, data_type: varchar, description: "The grade, or `missing`."}
      - {name: is_defaulted, data_type: boolean, description: True if in default.}
      - {name: commitment_type, data_type: varchar, description: The kind of off-balance item.}
      - {name: collateral_type, data_type: varchar, description: The kind of collateral.}
      - {name: subordinated, data_type: boolean, description: True for subordinated claims.}
      - {name: income_producing, data_type: boolean, description: True if repaid from the property's income.}
      - {name: is_revolving, data_type: boolean, description: "Whether the commitments revolve."}
      - {name: rating_notch, data_type: integer, description: The external rating's notch.}
      - {name: transactor, data_type: boolean, description: "True for a card or overdraft that was cleared in full at each due date for twelve months."}
      - {name: payroll, data_type: boolean, description: "True for an insured loan that is repaid by a charge on pay or a pension."}
      - {name: infrastructure, data_type: boolean, description: "True if it meets the EU's conditions for the infrastructure factor."}
      - {name: currency_mismatch, data_type: boolean, description: "True if a person's loan is not in the currency of their income, and under 90% hedged."}
      - {name: is_specialised, data_type: boolean, description: "True for specialised lending."}
      - {name: slotting, data_type: varchar, description: "The supervisory slot of specialised lending: strong, good, satisfactory or weak."}
      - {name: guarantor_class, data_type: varchar, description: "sovereign, bank, financial or corporate."}
      - {name: pd_sensitivity, data_type: double, description: "As in `work.provision_terms`."}
      - {name: todays_pd_shift, data_type: double, description: "As `pd_shift` there."}
      - {name: lgd_sensitivity, data_type: double, description: "As in `work.provision_terms`."}
      - {name: todays_lgd_shift, data_type: double, description: "As `lgd_shift` there."}
      - {name: ccf_sensitivity, data_type: double, description: "As in `work.provision_terms`."}
      - {name: todays_ccf_shift, data_type: double, description: "As `ccf_shift` there."}
      - {name: collateral_series, data_type: varchar, description: "The price index that its collateral follows."}
      - {name: amount, data_type: double, description: Drawn plus undrawn.}
      - {name: drawn, data_type: double, description: The balances.}
      - {name: undrawn, data_type: double, description: The off-balance amounts.}
      - {name: specific_provisions, data_type: double, description: What standardised EAD is net of.}
      - {name: provisions, data_type: double, description: "Their provisions."}
      - {name: ecl_12m, data_type: double, description: "The 12-month ECL of those that perform, before any scenario."}
      - {name: stage_2_ead, data_type: double, description: "The EAD in stage 2."}
      - {name: stage_1_ead, data_type: double, description: "The EAD in stage 1."}
      - {name: later_ecl, data_type: double, description: "What a move to stage 2 would add for that."}
      - {name: headroom, data_type: double, description: "The multiple of its PD that would cause the move."}
      - {name: weighted_pit_pd, data_type: double, description: "The sum of pit_pd times `amount`."}
      - {name: weighted_capital_pd, data_type: double, description: "The sum of capital_pd times `amount`."}
      - {name: weighted_unbiased_lgd, data_type: double, description: "The sum of unbiased_lgd times `amount`."}
      - {name: weighted_downturn_lgd, data_type: double, description: "The sum of downturn_lgd times `amount`."}
      - {name: weighted_elbe, data_type: double, description: "The sum of elbe times `amount`."}
      - {name: weighted_maturity, data_type: double, description: "The sum of maturity times `amount`."}
      - {name: weighted_turnover, data_type: double, description: "The sum of turnover times `amount`."}
      - {name: weighted_ltv, data_type: double, description: "The sum of ltv times `amount`."}
      - {name: weighted_total_assets, data_type: double, description: "Total assets times the amount, summed."}
      - {name: weighted_market_ltv, data_type: double, description: "The sum of the LTV at today's prices times `amount`."}
      - {name: weighted_unbiased_ccf, data_type: double, description: "The sum of unbiased_ccf times `undrawn`."}
      - {name: weighted_downturn_ccf, data_type: double, description: "The sum of downturn_ccf times `undrawn`."}
      - {name: weighted_obligor_owed, data_type: double, description: "The sum of obligor_owed times `amount`."}
      - {name: weighted_sme_owed, data_type: double, description: "The sum of sme_owed times `amount`."}
      - {name: weighted_lowest_ltv, data_type: double, description: "The sum of lowest_ltv times `amount`."}
      - {name: weighted_lien_share, data_type: double, description: "The sum of lien_share times `amount`."}
      - {name: weighted_collateral_factor, data_type: double, description: "The sum of collateral_factor times `amount`."}
      - {name: weighted_guarantee_share, data_type: double, description: "The sum of guarantee_share times `amount`."}
      - {name: weighted_guarantor_weight, data_type: double, description: "The sum of guarantor_weight times `amount`."}
      - {name: weighted_guarantor_loss_rate, data_type: double, description: "The sum of guarantor_loss_rate times `amount`."}
      - {name: exact_ead, data_type: double, description: Drawn plus the undrawn part that is expected to be drawn.}
      - {name: exact_performing_ead, data_type: double, description: The EAD of performing exposures with a PD.}
      - {name: exact_pd_amount, data_type: double, description: Their PD times EAD.}
      - {name: exact_lgd_amount, data_type: double, description: Their LGD times EAD.}
      - {name: exact_shift_amount, data_type: double, description: Their shift in normal_inv(PD) times EAD.}
      - {name: exact_notch_amount, data_type: double, description: The grades that they moved down times EAD.}
      - {name: exact_performing_loss, data_type: double, description: Their expected loss over a year.}
      - {name: exact_defaulted_loss, data_type: double, description: ELBE times EAD of defaulted exposures.}
      - {name: exact_regulatory_loss, data_type: double, description: The regulatory expected loss.}
      - {name: exact_rwa, data_type: double, description: RWA under the lender's own approach.}
      - {name: exact_standardised_rwa, data_type: double, description: RWA under the standardised approach.}

  - name: work__stress_steps
    description: >
      One row per set of shocks that the portfolio is valued under.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [kind, name, quarter]}}
    columns:
      - {name: step_id, data_type: bigint, description: The step.}
      - {name: kind, data_type: varchar, description: "`start`, `scenario`, `sensitivity` or `reverse`."}
      - {name: name, data_type: varchar, description: "The scenario or sensitivity, or the point of the reverse test's grid."}
      - {name: quarter, data_type: integer, description: Quarters since the start.}
      - {name: as_of, data_type: date, description: "The quarter's end, else the portfolio's date."}
      - {name: years, data_type: double, description: How long its losses run.}
      - {name: factor, data_type: double, description: "A one-factor shock, in standard deviations; it replaces pd_shift."}
      - {name: pd_shift, data_type: double, description: Added to normal_inv(PD).}
      - {name: lgd_add, data_type: double, description: Added to LGD.}
      - {name: notches, data_type: integer, description: Grades moved down.}
      - {name: collateral_cut, data_type: double, description: The share of collateral value that is lost.}
      - {name: limits_drawn, data_type: double, description: The share of undrawn amounts that is drawn.}
      - {name: pd_multiplier, data_type: double, description: Multiplies PD.}
      - {name: correlation_multiplier, data_type: double, description: Multiplies the asset correlation.}

  - name: work__stress_amounts
    description: >
      One row per step and segment, with the amounts that add up.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [step_id, dimension, segment]}}
    columns:
      - {name: step_id, data_type: bigint, description: "The row of `work.stress_steps`."}
      - {name: dimension, data_type: varchar, description: "`all`, `exposure_class`, `grade` or a column of the segments setting."}
      - {name: segment, data_type: varchar, description: The dimension's value.}
      - &ead {name: ead, data_type: double, description: Drawn plus the undrawn part that is expected to be drawn.}
      - &performing_ead {name: performing_ead, data_type: double, description: The EAD of performing exposures with a PD.}
      - &pd_amount {name: pd_amount, data_type: double, description: Their PD times EAD.}
      - &lgd_amount {name: lgd_amount, data_type: double, description: Their LGD times EAD.}
      - &shift_amount {name: shift_amount, data_type: double, description: Their shift in normal_inv(PD) times EAD.}
      - &notch_amount {name: notch_amount, data_type: double, description: The grades that they moved down times EAD.}
      - &performing_loss {name: performing_loss, data_type: double, description: Their expected loss over a year.}
      - &defaulted_loss {name: defaulted_loss, data_type: double, description: ELBE times EAD of defaulted exposures.}
      - &regulatory_loss {name: regulatory_loss, data_type: double, description: The regulatory expected loss.}
      - &rwa {name: rwa, data_type: double, description: RWA under the lender's own approach.}
      - &standardised_rwa {name: standardised_rwa, data_type: double, description: RWA under the standardised approach.}
      - {name: provisions, data_type: double, description: "Today's provisions."}
      - {name: provision_rise, data_type: double, description: "What the step adds to those of performing exposures."}
      - {name: stage_2_ead, data_type: double, description: "The EAD in stage 2."}

  - name: work__stress_outcomes
    description: One row per step and cell, which is valued as one average exposure.
    columns: [
      {name: step_id, data_type: bigint, description: "The row of `work.stress_steps`."},
      {name: cell_id, data_type: bigint, description: The cell.},
      {name: kind, data_type: varchar, description: The step's kind.},
      *ead, *performing_ead, *pd_amount, *lgd_amount, *shift_amount, *notch_amount, *performing_loss,
      *defaulted_loss, *regulatory_loss, *rwa, *standardised_rwa
    ]

  - name: work__stress_figures
    description: >
      One row per step and segment, with the capital ratios on the rows for the whole portfolio.
    data_tests:
      - creditmart.finite
    columns:
      - {name: step_id, data_type: bigint, description: "The row of `work.stress_steps`."}
      - {name: kind, data_type: varchar, description: "`start`, `scenario`, `sensitivity` or `reverse`."}
      - {name: name, data_type: varchar, description: "The scenario or sensitivity, or the point of the reverse test's grid."}
      - {name: as_of, data_type: date, description: The step's date.}
      - {name: quarter, data_type: integer, description: Quarters since the start.}
      - {name: dimension, data_type: varchar, description: "`all`, `exposure_class`, `grade` or a column of the segments setting."}
      - {name: segment, data_type: varchar, description: The dimension's value.}
      - {name: ead, data_type: double, description: Drawn plus the undrawn part that is expected to be drawn.}
      - {name: pd, data_type: double, description: "The one-year point-in-time PD of performing exposures, weighted by EAD."}
      - {name: lgd, data_type: double, description: "Their unbiased LGD, weighted by EAD."}
      - {name: pd_shift, data_type: double, description: "The shift in their normal_inv(PD), weighted by EAD."}
      - {name: notches_down, data_type: double, description: "How many grades they have migrated down on average, weighted by EAD."}
      - {name: expected_loss, data_type: double, description: "A year's loss at this PD and LGD, plus ELBE on what is in default at the start."}
      - {name: regulatory_expected_loss, data_type: double, description: "Expected loss as in `marts.capital`; null under the standardised approach."}
      - {name: cumulative_loss, data_type: double, description: "Losses since the start: new defaults, and any rise in ELBE."}
      - {name: rwa, data_type: double, description: "Credit RWA under the lender's own regime and approach, before the output floor."}
      - {name: expected_loss_change, data_type: double, description: The rise in expected loss from the starting point.}
      - {name: rwa_change, data_type: double, description: The rise in RWA from the starting point.}
      - {name: total_rwa, data_type: double, description: "All RWA after the output floor. Like the columns after it, only for `all`."}
      - {name: cet1, data_type: double, description: CET1 after income and losses.}
      - {name: cet1_ratio, data_type: double, description: CET1 over total RWA.}
      - {name: tier1_ratio, data_type: double, description: Tier 1 over total RWA.}
      - {name: total_ratio, data_type: double, description: Total capital over total RWA.}
      - {name: buffer_ratio, data_type: double, description: The CET1 ratio beyond what the minimums need.}
      - {name: meets_minimum, data_type: boolean, description: True if every minimum ratio is met.}
      - {name: note, data_type: varchar, description: Why a figure is null.}
      - {name: stage_2_ead, data_type: double, description: "The EAD in stage 2: today's, and that whose stressed PD passes the staging rule. Null under CECL."}
      - {name: stage_2_share, data_type: double, description: "That over the performing EAD."}
      - {name: provisions, data_type: double, description: "The provisions on today's portfolio, if this PD and LGD were expected of the coming year."}
      - {name: provision_charge, data_type: double, description: "The charge since the start: the losses, and the rise in provisions on performing loans."}
      - {name: cet1_ratio_after_provisions, data_type: double, description: "The CET1 ratio after that rise too."}
