"""Outside the checkout, from a wheel."""

import sys
import zipfile

from creditmart.project import PROJECT_DIR
from support.applications import applications
from support.commands import CREDITMART, ENVIRONMENT, query, run


def test_the_wheel_holds_the_whole_product(tmp_path):
    run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], PROJECT_DIR)
    [wheel] = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    installed = {
        **ENVIRONMENT,
        "PYTHONPATH": str(tmp_path / "site"),
        "XDG_CACHE_HOME": str(tmp_path),
    }
    code = "from creditmart.project import PROJECT_DIR; print(PROJECT_DIR)"
    assert (
        str(tmp_path) in run([sys.executable, "-c", code], tmp_path, environment=installed).stdout
    )

    applications(600).to_csv(tmp_path / "applications.csv", index=False)
    for command in (["init", "applications.csv"], ["build"], ["report"]):
        run([*CREDITMART, *command], tmp_path, environment=installed)
    assert query(tmp_path, "select count(*) from marts.scores") == [(600,)]
