"""Whatever release 0.1.0 offered its users keeps working. Later releases may only add to it.

The record was printed by `surface.py` on that release. Never edit it to make a test pass.
"""

import json
import pkgutil
from pathlib import Path

import pytest

from tests import surface

RECORD = json.loads((Path(__file__).parent / "samples" / "surface-0.1.0.json").read_text("utf-8"))
POSITIONAL = ("positional_only", "positional_or_keyword")
VARIADIC = ("var_positional", "var_keyword")


def broken_calls(old, new):
    """The ways in which a call that suited the old signature would fail, or mean something else, under the new."""
    problems = []
    by_name = {argument[0]: argument for argument in new}
    kept = set()
    for position, (name, kind, *default) in enumerate(old):
        if kind in VARIADIC:
            if kind not in [argument[1] for argument in new]:
                problems.append(f"{name} is gone")
            continue
        now = new[position] if kind == "positional_only" and position < len(new) else by_name.get(name)
        if now is None:
            problems.append(f"{name} is gone")
            continue
        kept.add(now[0])
        if now[1] not in (kind, "positional_or_keyword"):
            problems.append(f"{name} has become {now[1]}")
        elif kind in POSITIONAL and new.index(now) != position:
            problems.append(f"{name} has moved")
        elif default and now[2:] != default:
            problems.append(f"{name} has another default")
    required = (name for name, kind, *default in new if not default and kind not in VARIADIC)
    return problems + [f"{name} is new and required" for name in required if name not in kept]


def broken_members(old, value):
    new = surface.members(value)
    problems = []
    for name, signature in old.items():
        if name not in new:
            problems.append(f"{name} is gone")
        elif (signature is None) != (new[name] is None):
            problems.append(f"{name} has changed between a method and an attribute")
        elif signature is not None:
            problems += [f"{name}: {problem}" for problem in broken_calls(signature, new[name])]
    return problems


@pytest.mark.parametrize(
    ("changed", "problems"),
    [
        (lambda a, b=1, c=2, *, d=3, e=4: None, []),
        (lambda a, c=2, b=1, *, d=3: None, ["b has moved"]),
        (lambda a, *, b=1, d=3: None, ["b has become keyword_only"]),
        (lambda a, b=2, *, d=3: None, ["b has another default"]),
        (lambda a, b=1, *, e: None, ["d is gone", "e is new and required"]),
    ],
)
def test_a_break_in_a_signature_is_noticed(changed, problems):
    old = surface.signature(lambda a, b=1, *, d=3: None)
    assert broken_calls(old, surface.signature(changed)) == problems


@pytest.mark.parametrize("path", RECORD["names"])
def test_a_public_name_is_used_as_before(path):
    module, name = path.rsplit(".", 1)
    assert name in surface.public_names(pkgutil.resolve_name(module))
    old = RECORD["names"][path]
    new = surface.describe(getattr(pkgutil.resolve_name(module), name))
    assert set(old.get("bases", ())) <= set(new.get("bases", ()))
    if "signature" in old:
        assert broken_calls(old["signature"], new["signature"]) == []


@pytest.mark.parametrize("path", RECORD["classes"])
def test_a_public_class_keeps_its_members(path):
    assert broken_members(RECORD["classes"][path], pkgutil.resolve_name(path)) == []


@pytest.mark.parametrize("path", RECORD["results"])
def test_a_result_keeps_its_members(path):
    result = surface.reach(path)
    assert broken_members(RECORD["results"][path], result) == []
    assert [name for name in RECORD["results"][path] if not hasattr(result, name)] == []


def test_the_built_in_models_keep_their_variables_and_parameters():
    models = surface.models()
    assert {name: models.get(name) for name in RECORD["models"]} == RECORD["models"]


def test_each_command_keeps_its_flags_and_requires_no_more():
    options = surface.options()
    for command, old in RECORD["options"].items():
        new = options[command]
        assert [flag for flag in old if flag not in new] == [], command
        assert [flag for flag, required in new.items() if required and not old.get(flag)] == [], command


@pytest.mark.parametrize("command_line", RECORD["json"])
def test_a_command_keeps_its_json_keys_and_their_types(command_line):
    new = surface.json_keys(command_line)
    paths = {entry.split(": ")[0] for entry in new}
    lost = [entry for entry in RECORD["json"][command_line] if entry not in new]
    assert [entry for entry in lost if entry.removesuffix(": NoneType") not in paths] == []


@pytest.mark.parametrize("title", RECORD["labels"])
def test_a_catalogue_keeps_its_labels_and_their_order(title):
    old = RECORD["labels"][title]
    new = surface.labels(title)
    assert new["classes"] == old["classes"]
    assert list(new["states"].items()) == list(old["states"].items())
