name: creditmart
version: 0.1.0
profile: creditmart
require-dbt-version: [">=1.11.0", "<1.12.0"]

test-paths: [tests/dbt]
clean-targets: [target]

# Meant for the query log of a server, and rendered twice for each node.
query-comment: null

on-run-start: "{{ creditmart.check_run(ref('input__settings')) }}"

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
      input__applications:
        +meta: {needs: [applications]}
        # The settings say where an input is, so its reader names its source only for the lineage.
        +pre_hook: &source "{% do source('creditmart_inputs', model.name.split('__')[1]) %}"
      input__loans: {+meta: {needs: [loans]}, +pre_hook: *source}
      input__performance: {+meta: &tape {needs: [performance]}, +pre_hook: *source}
      input__cashflows: {+meta: {needs: [cashflows]}, +pre_hook: *source}
      input__losses: {+meta: {needs: [losses]}, +pre_hook: *source}
      input__ratings: {+meta: {needs: [ratings]}, +pre_hook: *source}
      input__financials: {+meta: {needs: [financials]}, +pre_hook: *source}
      input__grade_history: {+meta: {needs: [grade_history]}, +pre_hook: *source}
      input__predictions: {+meta: {needs: [predictions]}, +pre_hook: *source}
      input__exposures: {+meta: {needs: [exposures]}, +pre_hook: *source}
      input__macro: {+meta: {needs: [macro]}, +pre_hook: *source}
    core:
      +meta: *tape
      core__macro: {+meta: {needs: [macro]}}
      work__macro_factors: {+meta: {needs: [macro]}}
      core__tape: {+meta: *always}
      work__segment_notes: {+meta: *always}
    samples:
      +meta: &losses {needs: [performance, losses]}
      samples__behaviour: {+meta: *tape}
      samples__lgd_in_default: {+meta: {needs: [cashflows]}}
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
        ccf:
          marts__ccf_observations: {+meta: *tape}
        parameters:
          marts__loss_pools: {+meta: {needs: [performance, losses, predictions]}}
      corporate:
        +meta: *companies
        marts__rating_nodes: {+meta: *scored}
      grades:
        +meta:
          needs: [grade_history, applications, performance, losses, ratings, financials, predictions]
        marts__capital_pds: {+meta: *tape}
        work__given_scale: {+meta: *always}
        work__rating_scale: {+meta: *companies}
      migration: {+meta: {needs: [ratings, performance]}}
      validation:
        +meta:
          needs: [applications, performance, losses, ratings, financials, predictions, grade_history]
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
      stress:
        +meta: {needs: [performance, exposures, grade_history, ratings, losses, macro]}
        marts__stress_results: {+meta: {needs: [performance, exposures, grade_history, ratings]}}
      overview:
        marts__portfolio_summary: {+meta: *book}

seeds:
  creditmart:
    +full_refresh: true
    +persist_docs: {relation: true, columns: true}
    +meta: *always
