from creditmart.steps.fits import registry_beside, warehouse_row


def model(dbt, session):
    return warehouse_row(registry_beside(session, dbt.this))
