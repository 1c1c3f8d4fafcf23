import pytest

from creditmart.settings import Settings
from creditmart.spark.folders import build_folder, remove_old_builds


def settings_of(tmp_path, warehouse="bank.duckdb"):
    return Settings.model_validate(
        {
            "inputs": {"macro": "macro.csv"},
            "warehouse": tmp_path / warehouse,
            "spark": {"folder": tmp_path / "builds"},
        }
    )


def built(settings):
    with build_folder(settings) as folder:
        (folder / "rows.parquet").touch()
    remove_old_builds(settings, folder)
    return folder


def test_the_last_two_builds_stay_and_so_does_all_that_is_not_ours(tmp_path):
    neighbour = built(settings_of(tmp_path, "other.duckdb"))
    users = tmp_path / "builds" / "build-notes"
    users.mkdir()
    folders = [built(settings_of(tmp_path)) for _ in range(4)]
    assert set((tmp_path / "builds").iterdir()) == {neighbour, users, *folders[-2:]}


def test_failed_and_killed_builds_go_and_leave_the_published_one(tmp_path):
    settings = settings_of(tmp_path)
    published = built(settings)
    killed = build_folder(settings)
    killed.__enter__()
    with pytest.raises(KeyboardInterrupt), build_folder(settings):
        raise KeyboardInterrupt
    assert list((tmp_path / "builds").iterdir()) == [published]
