name: creditmart
version: 0.1.0
profile: creditmart
require-dbt-version: [">=1.11.0", "<1.12.0"]

test-paths: [tests/dbt]
clean-targets: [target]

# Meant for the query log of a server, and rendered twice for each node.
query-comment: null

flags:
  send_anonymous_usage_stats: false

models:
  creditmart:
    # Never views, which would carry the file's name in their SQL and break when it is renamed.
    +materialized: "{{ 'parquet_folder' if target.type == 'spark' else 'table' }}"
    +persist_docs: {relation: true, columns: true}

    # `needs` lists the inputs of which one must be there for a model to have rows. The command
    # line skips the others and creates their tables empty; plain `dbt build` gives the same.
    +meta: &always {needs: [nothing]}
    input:
      input__applications: {+meta: {needs: [applications]}}
      input__loans: {+meta: {needs: [loans]}}
      input__performance: {+meta: &tape {needs: [performance]}}
      input__cashflows: {+meta: {needs: [cashflows]}}
      input__losses: {+meta: {needs: [losses]}}
      input__ratings: {+meta: {needs: [ratings]}}
      input__financials: {+meta: {needs: [financials]}}
      input__grade_history: {+meta: {needs: [grade_history]}}
      input__predictions: {+meta: {needs: [predictions]}}
      input__exposures: {+meta: {needs: [exposures]}}
      input__macro: {+meta: {needs: [macro]}}
    core:
      +meta: *tape
      core__macro: {+meta: {needs: [macro]}}
      work__macro_factors: {+meta: {needs: [macro]}}
      core__tape: {+meta: *always}
      work__segment_notes: {+meta: *always}
    samples:
      +meta: &losses {needs: [performance, losses]}
      samples__application: {+meta: {needs: [applications]}}
      samples__rating: {+meta: &companies {needs: [ratings, financials]}}
    scoring:
      +meta: &scored {needs: [applications, performance, losses, ratings, financials, predictions]}
    marts:
      scores: {+meta: *scored}
      fits: {+meta: *scored}
      scorecards: {+meta: *scored}
      portfolio: {+meta: *tape}
      lifetimes: {+meta: *tape}
      losses:
        +meta: *losses
        workouts: {+meta: {needs: [cashflows]}}
        parameters:
          marts__loss_pools: {+meta: {needs: [performance, losses, predictions]}}
      corporate:
        +meta: *companies
        marts__rating_nodes: {+meta: *scored}
      grades:
        +meta: &judged
          needs: [applications, performance, losses, ratings, financials, predictions, grade_history]
        marts__capital_pds: {+meta: *tape}
        work__given_scale: {+meta: *always}
        work__rating_scale: {+meta: *companies}
      migration: {+meta: {needs: [performance, ratings]}}
      validation:
        +meta: *judged
        marts__checklist: {+meta: *always}
        marts__sql_functions: {+meta: *always}
        marts__thresholds: {+meta: *always}
        work__validation_notes: {+meta: *always}
        marts__confusion: {+meta: *companies}
        marts__notch_differences: {+meta: *companies}
        marts__overrides: {+meta: {needs: [predictions]}}
        marts__accuracy: {+meta: {needs: [performance, losses, ratings, financials, predictions]}}
      capital:
        +meta: &book {needs: [performance, exposures]}
        work__capital_rules: {+meta: *always}
      provisions: {+meta: *book}
      stress: {+meta: {needs: [performance, exposures, grade_history, ratings, losses, macro]}}
      overview:
        marts__portfolio_summary: {+meta: *book}

seeds:
  creditmart:
    +full_refresh: true
    +persist_docs: {relation: true, columns: true}
    +meta: *always
