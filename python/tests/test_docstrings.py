"""The examples of the docstrings and the manual run, and every public name is described."""

import doctest
import inspect
import pkgutil
from importlib import import_module
from pathlib import Path

import pytest

import congrua

ROOT = Path(__file__).parents[2]
PUBLIC = {name: getattr(congrua, name) for name in congrua.__all__}
MODULES = [import_module(f"congrua.{module.name}") for module in pkgutil.iter_modules(congrua.__path__)]


def members():
    """Doctest's own search passes over the native classes, whose module is not the one that defines them."""
    for name, value in PUBLIC.items():
        if callable(value):
            yield name, value
        if inspect.isclass(value) and not issubclass(value, Exception):
            yield from ((f"{name}.{key}", it) for key, it in inspect.getmembers(value) if key[0] != "_")


TEXTS = {it.__doc__: name for name, it in [*members(), *((it.__name__, it) for it in [congrua, *MODULES])]}
TEXTS |= {(ROOT / page).read_text(): page for page in ["README.md", "docs/python.md"]}
EXAMPLES = {name: text for text, name in TEXTS.items() if ">>>" in (text or "")}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_run(name):
    text = EXAMPLES[name].replace("```", "")
    test = doctest.DocTestParser().get_doctest(text, dict(PUBLIC), name, name, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert (failed, attempted > 0) == (0, True)


def test_each_public_name_is_described():
    assert [name for name, value in members() if not value.__doc__] == []


def test_the_package_has_no_name_by_accident():
    assert {name for name in vars(congrua) if name[0] != "_"} == set(PUBLIC)


def test_the_names_are_those_of_z3py():
    z3 = import_module("z3")
    assert [name for name in PUBLIC if not hasattr(z3, name)] == ["OutsideFragment"]
    methods = [name.split(".") for name, _ in members() if "." in name]
    added = [f"{owner}.{name}" for owner, name in methods if not hasattr(getattr(z3, owner), name)]
    assert all(name.startswith("Optimize.") for name in added), added
