from creditmart.steps.migration import mobility


def model(dbt, session):
    return mobility(dbt.ref("work__migration_states"), dbt.ref("marts__migrations"))
