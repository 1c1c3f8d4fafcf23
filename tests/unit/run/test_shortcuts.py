"""The shortcuts fit the installed dbt, and leave no trace. Real builds compare the tables."""

from dataclasses import dataclass
from decimal import Decimal

import pytest
from dbt.compilation import Compiler
from dbt.context.manifest import ManifestContext
from dbt.contracts.graph.manifest import Manifest
from dbt_common.clients import agate_helper, jinja
from dbt_common.dataclass_schema import dbtClassMixin
from dbt_common.events.base_types import BaseEvent
from dbt_common.events.event_manager import EventManager
from dbt_common.events.types import Formatting, Note
from mashumaro.mixins import dict as mixins

from creditmart.run.shortcuts import SWITCH, shortcuts, templates

OWNERS = [BaseEvent, Compiler, EventManager, ManifestContext, jinja.MacroFuzzEnvironment]
OWNERS += [Manifest, agate_helper, mixins]


def internals():
    return [dict(vars(owner)) for owner in OWNERS]


def test_every_shortcut_fits_and_is_undone_even_after_an_error(tmp_path):
    before = internals()
    with pytest.raises(ZeroDivisionError), shortcuts(tmp_path, events=[]) as passed_over:
        during = internals()
        raise ZeroDivisionError
    assert passed_over == []
    assert all(old != new for old, new in zip(before, during, strict=True))
    assert internals() == before


def test_the_switch_leaves_dbt_alone(tmp_path, monkeypatch):
    monkeypatch.setenv(SWITCH, "1")
    before = internals()
    with shortcuts(tmp_path, events=[]):
        assert internals() == before


def test_a_shortcut_is_passed_over_whole_where_dbt_has_changed(tmp_path, monkeypatch):
    monkeypatch.setattr(EventManager, "fire_event", lambda self, event: None)
    monkeypatch.delattr(ManifestContext, "_build_namespace")
    before = dict(vars(BaseEvent))
    with shortcuts(tmp_path, events=[]) as passed_over:
        assert passed_over == ["contexts", "events"]
        assert vars(BaseEvent) == before


def test_only_the_named_events_arrive_and_they_arrive_whole(tmp_path):
    manager, arrived = EventManager(), []
    manager.add_callback(lambda event: arrived.append(event.data.msg))
    with shortcuts(tmp_path, events=["Note"]):
        manager.fire_event(Formatting("unread"))
        manager.fire_event(Note(msg="read"))
    assert arrived == ["read"]


def test_a_class_defined_meanwhile_serialises_its_own_fields_ever_after(tmp_path):
    with shortcuts(tmp_path, events=None):

        @dataclass
        class Parent(dbtClassMixin):
            name: str | None

        @dataclass
        class Child(Parent):
            size: int = 3

    kept = Child.from_dict
    assert Parent(None).to_dict(omit_none=True) == {}
    assert Child("a").to_dict() == {"name": "a", "size": 3}
    assert [kept({"name": "a"}), kept({"name": "b", "size": 4})] == [Child("a"), Child("b", 4)]
    assert Child.from_msgpack(Child("a", 5).to_msgpack()) == Child("a", 5)


def test_a_node_is_in_the_graph_but_copied_only_when_read(tmp_path):
    copied = []

    class Node:
        def to_dict(self, omit_none):
            copied.append(self)
            return {"name": "a"}

    manifest = Manifest(nodes={"model.a": Node()})
    with shortcuts(tmp_path, events=None):
        manifest.build_flat_graph()
    assert (list(manifest.nodes), copied) == (["model.a"], [])
    assert dict(manifest.flat_graph["nodes"]) == {"model.a": {"name": "a"}}


def test_a_result_does_not_take_the_types_of_an_earlier_one(tmp_path):
    with shortcuts(tmp_path, events=None):
        found = [
            agate_helper.table_from_data_flat([{"x": value}], ["x"]).rows[0][0]
            for value in ("007", 1.5, "null", 7)
        ]
    assert found == ["007", Decimal("1.5"), "null", 7]


def rendered_in_a_new_process(cache, text, *, native=False):
    templates._stored.cache_clear()
    with shortcuts(cache, events=None):
        return jinja.get_template(text, {}, native=native).render({"x": 2})


def test_a_template_is_compiled_once_for_each_kind_of_environment(tmp_path, monkeypatch):
    assert rendered_in_a_new_process(tmp_path, "{{ [x] }}") == "[2]"
    assert rendered_in_a_new_process(tmp_path, "{{ [x] }}", native=True) == [2]
    monkeypatch.setattr(jinja.MacroFuzzEnvironment, "_parse", None)
    assert rendered_in_a_new_process(tmp_path, "{{ [x] }}") == "[2]"


def test_a_damaged_or_unwritable_cache_is_no_fault(tmp_path):
    rendered_in_a_new_process(tmp_path, "sound {{ x }}")
    [path] = tmp_path.iterdir()
    path.write_bytes(path.read_bytes().replace(b"sound", b"wrong"))
    assert rendered_in_a_new_process(tmp_path, "sound {{ x }}") == "sound 2"
    assert rendered_in_a_new_process(path / "not a folder", "{{ x }}") == "2"
