from creditmart.steps.lifetime_coefficients import fit_regressions


def model(dbt, session):
    return fit_regressions(
        dbt.ref("work__lifetime_sample"), dbt.ref("input__columns"), dbt.ref("input__settings")
    )
