models:
  - name: marts__credit_quality
    config: {meta: {on_spark: table}}
    description: >
      One row per date, class, grade and way of measuring the loss, as IFRS 7.35M asks. Amounts are in
      currency. To filter: keep one `as_of`.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [as_of, exposure_class, grade, category]}}
      - creditmart.reconciles:
          arguments:
            total: sum(ecl)
            to: ref('marts__provisions')
            to_total: sum(ecl)
    columns:
      - &as_of {name: as_of, data_type: date, description: "The reporting date."}
      - &exposure_class {name: exposure_class, data_type: varchar, description: "The Basel exposure class."}
      - {name: grade, data_type: varchar, description: "The grade, else a range of one-year PDs, else `missing`. In default it is `default`."}
      - {name: category, data_type: varchar, description: "`stage_1`, `stage_2`, `stage_3`, `provision_matrix` or `impaired_at_origination`; `lifetime` under CECL."}
      - &exposures {name: exposures, data_type: bigint, description: "Their number."}
      - {name: gross_amount, data_type: double, description: "What they owe."}
      - {name: undrawn, data_type: double, description: "Their undrawn commitments."}
      - {name: ecl, data_type: double, description: "Their provisions, with overlays."}
      - {name: pd_low, data_type: double, description: "The lowest one-year PD among them."}
      - {name: pd_high, data_type: double, description: "The highest."}

  - name: marts__vintage_disclosure
    config: {meta: {on_spark: table}}
    description: >
      One row per class, year of origination and grade at the reporting date, as ASC 326-20-50-6 asks.
      Amounts are in currency.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [exposure_class, origination_year, grade]}}
      - creditmart.rules_are_true:
          arguments:
            rules:
              - amortised_cost >= 0
              - gross_write_offs >= 0
    columns:
      - *as_of
      - *exposure_class
      - {name: origination_year, data_type: varchar, description: "One of the last five calendar years, `prior`, `revolving` or `unknown`."}
      - {name: grade, data_type: varchar, description: "The grade; `default` in default, and `missing` without one."}
      - *exposures
      - {name: amortised_cost, data_type: double, description: "What they owe."}
      - {name: gross_write_offs, data_type: double, description: "What was written off in this calendar year, before recoveries. It is under the grade `default`."}

  - name: marts__provision_methods
    description: >
      Under CECL, one row per loss group and method: the lifetime loss of the performing loans, before
      overlays. Only `pd_lgd` is booked. To filter: keep one `dimension` and `method`.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [dimension, segment, method]}}
      - creditmart.finite
      - creditmart.rules_are_true:
          arguments:
            rules:
              - coalesce(ecl >= 0, note is not null or method = 'pd_lgd')
    columns:
      - *as_of
      - {name: dimension, data_type: varchar, description: "`loss_group` or `all`."}
      - {name: segment, data_type: varchar, description: "The group, or `all`."}
      - {name: method, data_type: varchar, description: "`pd_lgd`, `vintage` or `remaining_life` (WARM)."}
      - {name: loans, data_type: bigint, description: "The performing loans."}
      - {name: balance, data_type: double, description: "What they owe, in currency."}
      - {name: ecl, data_type: double, description: "Their lifetime loss by that method, in currency."}
      - {name: coverage_ratio, data_type: double, description: "That over the balance."}
      - {name: remaining_life, data_type: double, description: "The sum of their expected opening balances, year by year, over today's."}
      - {name: note, data_type: varchar, description: "Why a figure is null, or what it leaves out."}
