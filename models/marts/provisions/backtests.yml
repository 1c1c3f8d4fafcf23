models:
  - name: marts__provision_backtests
    description: >
      One row per past date, segment, year ahead and measure: what the loans that were performing then
      were expected to do, and what they did. To filter: keep one `dimension` and `measure`; a null
      `as_of` pools all dates.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [as_of, dimension, segment, years, measure]}}
      - creditmart.finite
      - creditmart.rules_are_true:
          arguments:
            rules:
              - light is not null
              - predicted >= 0
    columns:
      - {name: as_of, data_type: date, description: "The past date; null for all together."}
      - &dimension {name: dimension, data_type: varchar, description: "`exposure_class`, a segment column, or `all`."}
      - &segment {name: segment, data_type: varchar, description: "Its value, or `all`."}
      - {name: years, data_type: integer, description: "The year ahead, from 1. Each row is that year alone."}
      - {name: measure, data_type: varchar, description: "`defaults`, the number of first defaults, or `loss`, in currency and discounted to the date."}
      - {name: predicted, data_type: double, description: "From the term structure, with an unchanged economy. The `loss` of year 1 is the 12-month ECL."}
      - {name: observed, data_type: double, description: "What followed. Null if most of the losses were not measured."}
      - {name: light, data_type: varchar, description: "`green`, `amber`, `red`, or `grey` for too few defaults. A gap must be significant and large, and overstatement is at most amber."}
      - {name: ratio, data_type: double, description: "Predicted over observed."}
      - {name: p_value, data_type: double, description: "The two-sided chance of such a gap, if defaults are independent."}
      - {name: loans, data_type: bigint, description: "The loans whose life reaches that year."}
      - {name: is_in_sample, data_type: boolean, description: "True if the estimates were fitted on outcomes from that year."}
      - &note {name: note, data_type: varchar, description: "What the row rests on."}

  - name: marts__staging_tests
    config: {meta: {on_spark: table}}
    description: >
      One row per year and segment: how today's staging rule would have done on the tape. To filter: keep
      one `dimension`; a null `year` pools all years.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [year, dimension, segment]}}
      - creditmart.rules_are_true:
          arguments:
            rules:
              - coalesce(greatest(flagged_early, through_stage_2) <= 1, defaults = 0)
              - coalesce(churn between 0 and 1, true)
    columns:
      - {name: year, data_type: integer, description: "The calendar year; null for all together."}
      - *dimension
      - *segment
      - {name: defaults, data_type: bigint, description: "The defaults of loans that were seen performing before."}
      - {name: through_stage_2, data_type: double, description: "The share of them that were in stage 2 at some time in the year before."}
      - {name: flagged_early, data_type: double, description: "The share that were so at least six months before, of those on the tape by then."}
      - {name: stage_2_share, data_type: double, description: "The mean share of performing loans in stage 2."}
      - {name: entries, data_type: bigint, description: "The moves from stage 1 to 2."}
      - {name: transfer_rate, data_type: double, description: "The share of performing loans that move between stages 1 and 2 in a period."}
      - {name: churn, data_type: double, description: "The share of entries that are back in stage 1 within six months."}
      - {name: stage_1_default_rate, data_type: double, description: "The share of stage 1 that defaults within a year."}
      - {name: stage_2_default_rate, data_type: double, description: "The same for stage 2."}
      - *note
