from creditmart.steps.settings import resolve


def model(dbt, session):
    return resolve(session, dbt.ref("input__request"))
