from creditmart.grades.matrices import projections
from creditmart.settings.request import stored_settings


def model(dbt, session):
    return projections(
        dbt.ref("work__migration_states"),
        dbt.ref("work__migration_counts"),
        dbt.ref("marts__migration_intensities"),
        stored_settings(dbt.ref("input__settings")),
    )
