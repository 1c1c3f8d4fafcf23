from creditmart.grades.scales import brought_scales
from creditmart.settings.request import stored_settings


def model(dbt, session):
    settings = stored_settings(dbt.ref("input__settings"))
    history, outside = dbt.ref("input__grade_history"), dbt.ref("work__outside_grades")
    return brought_scales(history, outside, settings)
