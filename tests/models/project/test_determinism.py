from creditmart.simulate import simulate
from support.comparing import assert_same_rows
from support.graph import Graph
from support.project import node_files


def test_neither_row_order_nor_threads_change_a_result(tmp_path):
    inputs = simulate(loans=1200, months=60).inputs()
    shuffled = {name: rows.sample(frac=1, random_state=0) for name, rows in inputs.items()}
    settings = {"segments": ["product"]}
    one = Graph(tmp_path / "one", settings | {"threads": 1}, **inputs).build_all()
    other = Graph(tmp_path / "other", settings | {"threads": 3}, **shuffled).build_all()
    assert one.value("select count(*) from registry.versions") >= 4
    different = []
    for node in node_files():
        if node.startswith(("core__", "marts__")):
            try:
                assert_same_rows(one.ref(node), one.connection, other.connection)
            except AssertionError as difference:
                different.append(f"{node}: {difference!s:.600}")
    assert not different, "\n".join(different)
