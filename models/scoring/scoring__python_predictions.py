from creditmart.steps.scoring import predict_in_python


def model(dbt, session):
    return predict_in_python(
        session,
        dbt.ref("scoring__plans"),
        dbt.ref("registry__fits"),
        dbt.ref("registry__undated_records"),
        {
            "application": dbt.ref("samples__application"),
            "behaviour": dbt.ref("samples__behaviour"),
            "lgd": dbt.ref("samples__lgd"),
            "lgd_in_default": dbt.ref("samples__lgd_in_default"),
            "ccf": dbt.ref("samples__ccf"),
            "rating": dbt.ref("samples__rating"),
        },
    )
