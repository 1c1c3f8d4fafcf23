from creditmart.steps.inputs import load_log


def model(dbt, session):
    return load_log(session, dbt.ref("input__settings"), dbt.ref("input__request"))
