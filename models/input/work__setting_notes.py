from creditmart.steps.setting_notes import unused_settings


def model(dbt, session):
    return unused_settings(dbt.ref("input__settings"), dbt.ref("input__columns"))
