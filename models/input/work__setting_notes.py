from creditmart.settings.unused import unused_settings


def model(dbt, session):
    return unused_settings(dbt.ref("input__settings"), dbt.ref("input__columns"))
