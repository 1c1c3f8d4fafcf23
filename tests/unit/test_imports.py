"""Modules import in one direction, also inside functions and for type checking."""

import ast
import graphlib
from pathlib import Path

import pytest

import creditmart

PACKAGE = Path(creditmart.__file__).parent


def imports_by_module(package):
    paths = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in package.rglob("*.py")
    }
    return {module: set(imported(path, paths)) for module, path in paths.items()}


def imported(path, modules):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in modules)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import, which this test cannot follow"
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield from [name for name in (submodule, node.module) if name in modules][:1]


def circle_in(imports):
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        return error.args[1][::-1]
    return None


def test_the_package_has_no_import_circle():
    assert circle_in(imports_by_module(PACKAGE)) is None


@pytest.mark.parametrize("hiding_place", ["def later():", "if TYPE_CHECKING:"])
def test_a_hidden_circle_is_found(tmp_path, hiding_place):
    (tmp_path / "first.py").write_text(f"from {tmp_path.name} import second")
    (tmp_path / "second.py").write_text(f"{hiding_place}\n    from {tmp_path.name}.first import x")
    assert len(circle_in(imports_by_module(tmp_path))) == 3
