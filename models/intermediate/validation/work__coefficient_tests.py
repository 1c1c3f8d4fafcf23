from creditmart.steps.coefficient_tests import coefficient_tests


def model(dbt, session):
    return coefficient_tests(
        session,
        dbt.ref("scoring__models"),
        dbt.ref("marts__scores"),
        dbt.ref("registry__fits"),
        {
            "application": dbt.ref("samples__application"),
            "behaviour": dbt.ref("samples__behaviour"),
            "lgd": dbt.ref("samples__lgd"),
            "lgd_in_default": dbt.ref("samples__lgd_in_default"),
            "ccf": dbt.ref("samples__ccf"),
        },
    )
