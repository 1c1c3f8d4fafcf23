models:
  - name: work__downturn_fits
    description: One row per parameter, loss group and downturn method that Python computes.
    data_tests:
      - creditmart.unique_grain: {arguments: {columns: [parameter, dimension, segment, method]}}
      - creditmart.rules_are_true:
          arguments:
            rules:
              - isfinite(add_on)
    columns:
      - {name: parameter, data_type: varchar, description: "`lgd` or `ccf`."}
      - {name: dimension, data_type: varchar, description: "`all` or `loss_group`."}
      - {name: segment, data_type: varchar, description: "The group, or `all`."}
      - {name: method, data_type: varchar, description: "`model` or `bootstrap`."}
      - {name: add_on, data_type: double, description: How far the estimate lies above the long-run average; may be negative.}
