models:
  - name: work__hazard_counts
    config: {meta: {on_spark: table}}
    description: >
      One row per year ahead and combination of the hazard model's terms. What became of the loans
      that the behaviour champion scored, among those still open and performing as the year began.
    data_tests:
      - creditmart.rules_are_true: {arguments: {rules: [loans > 0, defaults + prepayments <= loans + 1e-6]}}
    columns:
      - {name: year, data_type: integer, description: "Years after the score, from 1."}
      - {name: loans, data_type: double, description: "Loans at risk; one sold in the year counts for the part before the sale."}
      - {name: defaults, data_type: double, description: Those that defaulted in the year.}
      - {name: prepayments, data_type: double, description: Those that closed in it without defaulting.}

  - name: work__hazard_fits
    description: One row per event and term, as today's tape would have them.
    data_tests:
      - creditmart.finite
    columns:
      - &event {name: event, data_type: varchar, description: "`default` or `prepayment`."}
      - &term {name: term, data_type: varchar, description: "`intercept`, `risk` (the one-year PD as `ln(-ln(1 - pd))`), a flag, or the trend over the years."}
      - &estimate {name: estimate, data_type: double, description: "The coefficient, on the scale `ln(-ln(1 - hazard))`."}
      - &last_year {name: last_year, data_type: integer, description: The last year ahead with enough events. The trend is held from there.}
      - &loan_years {name: loan_years, data_type: double, description: The loan years in the fit.}
      - &events {name: events, data_type: double, description: "The events in them; one counts again from each earlier starting date."}

  - name: registry__hazards
    description: >
      One row per behaviour version, event and term. The yearly hazards that extend a champion's
      one-year PD over a loan's life. Each is stored by the first build that can fit it, and never
      changes.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [model, version, event, term]}}
    columns:
      - {name: model, data_type: varchar, description: The behaviour model.}
      - {name: version, data_type: integer, description: Its version.}
      - *event
      - *term
      - *estimate
      - *last_year
      - *loan_years
      - *events
      - {name: fitted_through, data_type: date, description: The tape's last date at the time of the fit.}

  - name: marts__pd_term_structures
    config: {meta: {on_spark: view}}
    description: >
      One row per open, performing loan, reporting date and year of its remaining life. The first
      year's PD is the behaviour champion's; later years come from `registry.hazards`.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [loan_id, as_of, year]}}
      - creditmart.rules_are_true:
          arguments:
            rules:
              - pd between 0 and 1
              - prepayment_rate between 0 and 1
              - survival between 0 and 1
              - cumulative_pd between marginal_pd - 1e-12 and 1
              - months between 1 and 12
    columns:
      - {name: loan_id, data_type: varchar, description: The loan.}
      - {name: as_of, data_type: date, description: The reporting date.}
      - {name: year, data_type: integer, description: "The year after `as_of`, from 1."}
      - {name: months, data_type: integer, description: "The months of it within the loan's life: 12, but for the last."}
      - {name: pd, data_type: double, description: "The chance of default in the year, if the loan is open and performing at its start."}
      - {name: prepayment_rate, data_type: double, description: "The chance that it closes early in the year, if it does not default."}
      - {name: survival, data_type: double, description: The chance that it is open and performing at the year's start.}
      - {name: marginal_pd, data_type: double, description: "`survival * pd`: the chance, seen from `as_of`, that it defaults in this year."}
      - {name: cumulative_pd, data_type: double, description: "The chance of a default by the year's end. The last year's is the lifetime PD."}

  - name: work__lifetime_notes
    description: One row per assumption behind the lifetime tables.
    columns:
      - {name: area, data_type: varchar, description: "`lifetimes`."}
      - {name: level, data_type: varchar, description: "`note` or `warning`."}
      - {name: subject, data_type: varchar, description: What it is about.}
      - {name: message, data_type: varchar, description: The assumption.}
