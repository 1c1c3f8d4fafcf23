from creditmart.steps.scales import input_scales


def model(dbt, session):
    return input_scales(
        dbt.ref("input__grade_history"), dbt.ref("work__outside_grades"), dbt.ref("input__settings")
    )
