from creditmart.steps.grade_pds import grade_pds


def model(dbt, session):
    return grade_pds(
        dbt.ref("work__grade_counts"),
        dbt.ref("marts__yearly_grade_pds"),
        dbt.ref("input__settings"),
    )
