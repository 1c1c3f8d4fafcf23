from creditmart.steps.scales import derived_scales


def model(dbt, session):
    return derived_scales(
        dbt.ref("scoring__training_predictions"),
        dbt.ref("scoring__models"),
        dbt.ref("input__settings"),
    )
