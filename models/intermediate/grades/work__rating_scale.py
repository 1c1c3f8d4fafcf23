from creditmart.grades.scales import rating_scale
from creditmart.settings.request import stored_settings


def model(dbt, session):
    settings = stored_settings(dbt.ref("input__settings"))
    history = dbt.ref("work__brought_scales")
    return rating_scale(session, dbt.ref("input__ratings"), history, settings)
