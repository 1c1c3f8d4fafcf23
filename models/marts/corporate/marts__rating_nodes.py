from creditmart.steps.rating_nodes import rating_nodes


def model(dbt, session):
    return rating_nodes(
        session,
        dbt.ref("scoring__models"),
        dbt.ref("registry__fits"),
        {"rating": dbt.ref("samples__rating"), "application": dbt.ref("samples__application")},
    )
