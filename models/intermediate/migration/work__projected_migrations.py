from creditmart.steps.migration import projections


def model(dbt, session):
    return projections(
        dbt.ref("work__migration_states"),
        dbt.ref("work__migration_counts"),
        dbt.ref("marts__migration_intensities"),
        dbt.ref("input__settings"),
    )
