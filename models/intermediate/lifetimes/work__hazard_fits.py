from creditmart.steps.hazards import fit_hazards


def model(dbt, session):
    return fit_hazards(dbt.ref("work__hazard_counts"), dbt.ref("input__settings"))
