"""Changing the registry between builds, as safely as a build does."""

from collections.abc import Callable
from pathlib import Path

from creditmart.registry.store import Registry
from creditmart.run import tables
from creditmart.run.dbt_project import DbtProject
from creditmart.run.publishing import exclusive, replacing, writing
from creditmart.settings import load_settings
from creditmart.warehouse import connect


def edit_registry(settings_file: Path, change: Callable[[Registry], str]) -> str:
    """Applies `change` to a copy, lets dbt rebuild `registry.versions` from it, and publishes."""
    settings = load_settings(settings_file)
    warehouse = settings.warehouse.resolve()
    with exclusive(warehouse) as drafts, writing(warehouse), replacing(warehouse, drafts) as draft:
        project = DbtProject(draft, settings_file.absolute().parent, drafts)
        manifest = project.manifest
        with connect(draft, read_only=False) as connection:
            tables.refuse_clashes(connection, manifest, settings, warehouse)
            for node in tables.table_nodes(manifest).values():
                if tables.is_kept(node):
                    connection.execute(";".join(tables.empty_table(node)))
            message = change(Registry(connection))
        project.build(manifest, ["--select", "registry__versions", "registry__warehouse"])
    return message
