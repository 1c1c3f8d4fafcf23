models:
  - name: work__period_totals
    config: {meta: {on_spark: table}}
    description: >
      One row per date of the tape. Amounts are in currency.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [late_loans + defaulted_loans <= loans]}}
    columns:
      - {name: as_of, data_type: date, description: The date.}
      - {name: loans, data_type: bigint, description: Open loans.}
      - {name: balance, data_type: double, description: Their balance.}
      - {name: credit_limit, data_type: double, description: Their limits.}
      - {name: late_loans, data_type: bigint, description: "Those that perform, but are 30 days or more past due."}
      - {name: defaulted_loans, data_type: bigint, description: Those in default.}
      - {name: defaulted_balance, data_type: double, description: The balance in default.}
      - {name: new_defaults, data_type: bigint, description: Episodes that start at this date.}
      - {name: closed_loans, data_type: bigint, description: Loans that close at this date.}
