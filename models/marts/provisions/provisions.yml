models:
  - name: marts__provisions
    config: {meta: {has_segments: true, on_spark: view}}
    description: >
      One row per exposure and date: its stage and expected credit loss. The inputs are
      unbiased and point-in-time, with no floor, downturn or margin.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [exposure_id, as_of]}}
      - creditmart.rules_are_true:
          arguments:
            rules:
              - ecl is not null or note is not null
              - model_ecl is null or ecl_12m between 0 and ecl_lifetime * (1 + 1e-12)
              - coalesce(ecl >= 0 or is_impaired_at_origination, true)
              - coalesce(stage > 1 or not is_impaired_at_origination, true)
              - stage_reason is not null
              - coalesce(isfinite(ecl_lifetime), true)
      - creditmart.reconciles: {arguments: {total: count(*), to: ref('work__exposures'), to_total: count_if(basis = 'current')}}
    columns:
      - &exposure_id {name: exposure_id, data_type: varchar, description: The loan or exposure.}
      - &as_of {name: as_of, data_type: date, description: The reporting date; null if no exposure has one.}
      - &stage {name: stage, data_type: integer, description: "1, 2 (a significant rise in risk) or 3 (in default); null under CECL."}
      - &ecl {name: ecl, data_type: double, description: "The provision, in currency: `model_ecl` plus `overlay`."}
      - &stage_reason {name: stage_reason, data_type: varchar, description: "Stage 3: `default`. Stage 2: `provision_matrix`, `impaired_at_origination`, `arrears`, `forborne`, `watchlist`, `high_pd`, `pd_rise`, `obligor` or `probation`. Stage 1: `low_risk`, `no_rise`, or `not_compared` where a PD is missing. Also `overlay` and `cecl`."}
      - &ecl_12m {name: ecl_12m, data_type: double, description: "The discounted expected loss from defaults in the next twelve months, weighted over scenarios."}
      - &ecl_lifetime {name: ecl_lifetime, data_type: double, description: The same from defaults in all its remaining life.}
      - &pd {name: pd, data_type: double, description: "The one-year PD, weighted over scenarios; 1 in default."}
      - &origination_pd {name: origination_pd, data_type: double, description: The one-year PD at origination.}
      - &origination_pd_source {name: origination_pd_source, data_type: varchar, description: "`given`, `application` (the champion's PD for the linked application) or `first_seen` (the first PD on record, a stand-in)."}
      - &lifetime_pd {name: lifetime_pd, data_type: double, description: "The chance of a default in its remaining life, weighted over scenarios."}
      - &lgd {name: lgd, data_type: double, description: "Today's unbiased LGD; in default, the ELBE; under the provision matrix, its rate."}
      - &ead {name: ead, data_type: double, description: "Today's drawn amount plus the unbiased CCF times the undrawn, in currency."}
      - &lifetime {name: lifetime, data_type: double, description: Years of remaining life.}
      - &is_amortising {name: is_amortising, data_type: boolean, description: "True if the exposure runs down as an annuity; else it stays level."}
      - &discount_rate {name: discount_rate, data_type: double, description: The yearly rate that losses are discounted at.}
      - &days_past_due {name: days_past_due, data_type: double, description: "The arrears, where known."}
      - &source {name: source, data_type: varchar, description: "`tape`, `loan_outcomes` or `exposures`."}
      - &exposure_class {name: exposure_class, data_type: varchar, description: The Basel exposure class.}
      - &grade {name: grade, data_type: varchar, description: "The behaviour champion's grade or the given one; `default` in default."}
      - &note {name: note, data_type: varchar, description: "What was assumed, or why a figure is null."}
      - &model_ecl {name: model_ecl, data_type: double, description: "`ecl_12m` if `model_stage` is 1, else `ecl_lifetime`, less any `origination_ecl`. It is the weighted sum of its schedule."}
      - &overlay {name: overlay, data_type: double, description: "What overlays add, in currency."}
      - &model_stage {name: model_stage, data_type: integer, description: "The stage before any overlay."}
      - &average_pd {name: average_pd, data_type: double, description: "The yearly PD on average over the time that it is expected to stay, weighted over scenarios."}
      - &expected_pd {name: expected_pd, data_type: double, description: "What staging compares with: `origination_pd` or, under `lifetime`, the `average_pd` that was then expected of the same months."}
      - &drawn {name: drawn, data_type: double, description: "The gross amount, in currency; 0 for a credit balance."}
      - &undrawn {name: undrawn, data_type: double, description: "The undrawn commitment, in currency."}
      - &undrawn_ecl {name: undrawn_ecl, data_type: double, description: "The part of `ecl` that is for future drawings, and is shown as a liability."}
      - &is_impaired_at_origination {name: is_impaired_at_origination, data_type: boolean, description: "True if it was bought or granted when already impaired."}
      - &ltv {name: ltv, data_type: double, description: "Its LTV at today's prices, if it follows `collateral_index`."}
      - &remaining_life {name: remaining_life, data_type: double, description: "The sum of its expected opening balances, year by year, over today's."}
      - &origination_date {name: origination_date, data_type: date, description: "When it was granted."}

  - name: work__provisions
    config: {meta: {has_segments: true, on_spark: view}}
    description: One row per basis, exposure and date. It is described here, as it has the columns of its mart.
    columns: [
      {name: basis, data_type: varchar, description: "A row of `work.bases`."},
      *exposure_id, *as_of, *stage, *ecl, *stage_reason, *ecl_12m, *ecl_lifetime, *pd, *origination_pd,
      *origination_pd_source, *lifetime_pd, *lgd, *ead, *lifetime, *is_amortising, *discount_rate,
      *days_past_due, *source, *exposure_class, *grade, *note, *model_ecl, *overlay, *model_stage,
      *average_pd, *expected_pd, *drawn, *undrawn, *undrawn_ecl, *is_impaired_at_origination, *ltv,
      *remaining_life, *origination_date
    ]

  - name: marts__provision_totals
    config: {meta: {on_spark: table}}
    description: >
      One row per date, segment and stage. To filter: keep one `as_of` and `dimension`; `stage` `all` is
      a total.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [as_of, dimension, segment, stage]}}
      - creditmart.reconciles:
          arguments:
            total: sum(ecl) filter (where dimension = 'all' and stage = 'all')
            to: ref('marts__provisions')
            to_total: sum(ecl)
    columns:
      - *as_of
      - {name: dimension, data_type: varchar, description: "`exposure_class`, `grade`, a segment column, or `all`."}
      - {name: segment, data_type: varchar, description: "Its value, or `all`."}
      - {name: stage, data_type: varchar, description: "`1`, `2`, `3` or `all`."}
      - {name: exposures, data_type: bigint, description: Their number.}
      - {name: ead, data_type: double, description: "Their exposure, in currency."}
      - {name: ecl, data_type: double, description: "Their provisions, in currency."}
      - {name: coverage_ratio, data_type: double, description: "Provisions as a fraction of the exposure that has any."}
      - {name: note, data_type: varchar, description: What the row leaves out.}
      - {name: model_ecl, data_type: double, description: "The models' own part of `ecl`."}
      - {name: overlay, data_type: double, description: "The overlays' part."}
      - {name: undrawn_ecl, data_type: double, description: "The part that is for future drawings."}

  - name: marts__provision_scenarios
    config: {meta: {on_spark: table}}
    description: >
      One row per date and weighted scenario. Provisions if that scenario were certain, with the stages
      kept and with stages of its own. To filter: keep one `as_of` and `scenario`.
    data_tests:
      - creditmart.sums_to_one: {arguments: {column: weight, by: [as_of]}}
      - creditmart.reconciles: {arguments: {total: sum(weight * ecl), to: ref('marts__provisions'), to_total: sum(ecl)}}
    columns:
      - *as_of
      - {name: scenario, data_type: varchar, description: "As named in `provisions.scenarios`; `unchanged` if none is."}
      - {name: weight, data_type: double, description: The scenario's probability.}
      - {name: ecl, data_type: double, description: "In currency, with each exposure's stage and overlay kept, so that the weighted sum is the provision. Null if no exposure has a PD."}
      - {name: stage_1_exposures, data_type: bigint, description: "The exposures in stage 1 under this scenario alone."}
      - {name: stage_1_ead, data_type: double, description: "Their exposure, in currency."}
      - {name: stage_1_ecl, data_type: double, description: "Their ECL, before overlays."}
      - {name: stage_2_exposures, data_type: bigint, description: "The exposures in stage 2 under this scenario alone."}
      - {name: stage_2_ead, data_type: double, description: "Their exposure, in currency."}
      - {name: stage_2_ecl, data_type: double, description: "Their ECL, before overlays."}
      - {name: stage_3_exposures, data_type: bigint, description: "The exposures in stage 3 under this scenario alone."}
      - {name: stage_3_ead, data_type: double, description: "Their exposure, in currency."}
      - {name: stage_3_ecl, data_type: double, description: "Their ECL, before overlays."}
      - {name: standalone_ecl, data_type: double, description: "The ECL under this scenario alone, with those stages and before overlays."}

  - name: marts__stage_movements
    config: {meta: {on_spark: table}}
    description: >
      One row per source, pair of consecutive dates and pair of stages. The opening and closing
      amounts add up to the provisions of the two dates.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [source, as_of, from_stage, to_stage]}}
      - creditmart.rules_are_true: {arguments: {rules: [from_date < as_of, "from_stage != 'new' or opening_ead = 0", "to_stage != 'closed' or closing_ead = 0"]}}
    columns:
      - *source
      - {name: from_date, data_type: date, description: The earlier date.}
      - {name: as_of, data_type: date, description: The later date.}
      - {name: from_stage, data_type: varchar, description: "`1`, `2`, `3`, `all` under CECL, or `new` if it was not on the book."}
      - {name: to_stage, data_type: varchar, description: "`1`, `2`, `3`, `all` under CECL, or `closed` if it was repaid, sold or written off."}
      - {name: exposures, data_type: bigint, description: The number that made the move.}
      - {name: opening_ead, data_type: double, description: "Their exposure at `from_date`, in currency."}
      - {name: closing_ead, data_type: double, description: "Their exposure at `as_of`."}
      - {name: opening_ecl, data_type: double, description: "Their provisions at `from_date`."}
      - {name: closing_ecl, data_type: double, description: "Their provisions at `as_of`."}
      - {name: ecl_change, data_type: double, description: Closing less opening provisions.}
      - {name: note, data_type: varchar, description: What the row leaves out.}

  - name: marts__provision_schedules
    config: {meta: {on_spark: view}}
    description: >
      One row per exposure, date, weighted scenario and period that its ECL counts. The sum of `weight *
      ecl` is the exposure's `model_ecl`. Past `provisions.max_schedule_rows` it holds the named
      exposures, and the latest and largest others.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [exposure_id, as_of, scenario, period]}}
      - creditmart.rules_are_true:
          arguments:
            rules:
              - survival between 0 and 1
              - pd between 0 and 1
              - lgd >= 0 and isfinite(ecl)
      - creditmart.schedules_add_up: {arguments: {to: ref('marts__provisions')}}
    columns:
      - *exposure_id
      - *as_of
      - {name: scenario, data_type: varchar, description: "As named in `provisions.scenarios`; `unchanged` if none is."}
      - {name: weight, data_type: double, description: "The scenario's probability."}
      - {name: period, data_type: integer, description: "The year ahead, from 1. Period 0 deducts an `origination_ecl`."}
      - {name: survival, data_type: double, description: "The chance that it has neither defaulted nor prepaid before the period."}
      - {name: pd, data_type: double, description: "The chance that it then defaults in the period; 1 in default and under the provision matrix."}
      - {name: lgd, data_type: double, description: "The LGD of such a default."}
      - {name: ead, data_type: double, description: "The exposure at such a default, in currency."}
      - {name: discount_factor, data_type: double, description: "From the middle of the period to the date."}
      - {name: ecl, data_type: double, description: "survival * pd * lgd * ead * discount_factor, in currency."}
      - {name: years, data_type: double, description: "The period's length; 0 where nothing is projected."}
      - {name: prepayment_rate, data_type: double, description: "The chance that it closes early in the period, if it does not default."}
      - {name: ltv, data_type: double, description: "The LTV at such a default, if its collateral follows an index."}
