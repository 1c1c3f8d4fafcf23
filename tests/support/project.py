"""The dbt project's files and YAML, as the in-memory runner reads them.

A key that is not listed here is refused: dbt would act on it, and the runner would not.
"""

import functools

import yaml

from creditmart.project import PROJECT_DIR

KNOWN_KEYS = {
    # Sources and exposures only describe lineage, and real dbt runs the unit tests.
    "file": {"models", "seeds", "sources", "exposures", "unit_tests"},
    "node": {"name", "description", "config", "columns", "data_tests"},
    "column": {"name", "data_type", "description"},
    "data test": {"arguments"},
    "meta": {"needs", "on_spark", "has_segments"},
    "config": {
        *("materialized", "incremental_strategy", "full_refresh", "column_types"),
        *("pre_hook", "post_hook", "meta", "tags", "persist_docs"),
    },
}


class NotUnderstood(AssertionError):
    pass


def check_keys(kind, entry, where):
    if unknown := set(entry) - KNOWN_KEYS[kind]:
        raise NotUnderstood(f"{where}: the runner does not know {sorted(unknown)} in a {kind}")


def check_config(config, where):
    check_keys("config", config, where)
    check_keys("meta", config.get("meta", {}), where)
    if config.get("materialized") == "incremental":
        is_known = config.get("incremental_strategy") == "append"
    else:
        is_known = "materialized" not in config
    if not is_known:
        raise NotUnderstood(f"{where}: the runner only makes tables and appends to them")


def specs_in(document, where):
    check_keys("file", document, where)
    for spec in document.get("models", []) + document.get("seeds", []):
        check_keys("node", spec, where)
        check_config(spec.get("config", {}), where)
        for column in spec["columns"]:
            check_keys("column", column, where)
        for test in spec.get("data_tests", []):
            for options in [] if isinstance(test, str) else test.values():
                check_keys("data test", options, where)
        yield spec


@functools.cache
def node_files():
    paths = [*(PROJECT_DIR / "models").rglob("*"), *(PROJECT_DIR / "seeds").rglob("*")]
    return {path.stem: path for path in paths if path.suffix in (".sql", ".py", ".csv")}


@functools.cache
def node_specs():
    paths = [*(PROJECT_DIR / "models").rglob("*.yml"), *(PROJECT_DIR / "seeds").rglob("*.yml")]
    return {
        spec["name"]: spec
        for path in paths
        for spec in specs_in(yaml.load(path.read_text(), yaml.CSafeLoader), path)
    }


def declared_types(node):
    return {column["name"]: column["data_type"] for column in node_specs()[node]["columns"]}


@functools.cache
def _project():
    return yaml.safe_load((PROJECT_DIR / "dbt_project.yml").read_text())


@functools.cache
def node_config(node):
    """A node's config from its folders in dbt_project.yml, and then from its own YAML."""
    kind, *parts = node_files()[node].relative_to(PROJECT_DIR).with_suffix("").parts
    level, layers = _project()[kind], []
    for part in ["creditmart", *parts]:
        level = level.get(part, {})
        layers.append({key[1:]: value for key, value in level.items() if key.startswith("+")})
    # The project's default chooses between the engines; on DuckDB it is a table.
    layers[0].pop("materialized", None)
    config = {"meta": {}}
    for layer in [*layers, node_specs()[node].get("config", {})]:
        check_config(layer, node)
        config |= {**layer, "meta": config["meta"] | layer.get("meta", {})}
    return config
