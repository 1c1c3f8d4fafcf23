from creditmart.grades.derivation import derived_scales
from creditmart.settings.request import stored_settings


def model(dbt, session):
    return derived_scales(
        dbt.ref("scoring__training_predictions"),
        dbt.ref("scoring__models"),
        stored_settings(dbt.ref("input__settings")),
    )
