from creditmart.steps.log_rank_tests import compare_segments


def model(dbt, session):
    return compare_segments(dbt.ref("marts__survival_curves"))
