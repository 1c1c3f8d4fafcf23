from creditmart.steps.grade_pds import yearly_grade_pds


def model(dbt, session):
    return yearly_grade_pds(dbt.ref("work__grade_counts"))
