from creditmart.steps.scales import rating_scale


def model(dbt, session):
    return rating_scale(
        session,
        dbt.ref("input__ratings"),
        dbt.ref("work__input_scales"),
        dbt.ref("input__settings"),
    )
