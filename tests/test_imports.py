"""No modules import each other in a circle, even inside a function or for types, except a model and its instances."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGES = {"pipeline": "ifcj"} | {
    each: f"ifcj.{each}" for each in ("service", "converter", "lint", "changes", "tabular", "model", "schemas")
}


def modules():
    """The file of each module, by the name under which it is installed."""
    return {
        ".".join([package, *path.relative_to(ROOT / folder).with_suffix("").parts]).removesuffix(".__init__"): path
        for folder, package in PACKAGES.items()
        for path in (ROOT / folder).rglob("*.py")
    }


def imported_by(source, known):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import would hide a circle"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in known else node.module for name in names)


def circles(sources):
    """Each group of modules that lead to one another."""
    imports = {name: sources.keys() & imported_by(source, sources) for name, source in sources.items()}
    reached = {}
    for name, direct in imports.items():
        found, waiting = set(), set(direct)
        while waiting:
            found |= waiting
            waiting = set().union(*map(imports.get, waiting)) - found
        reached[name] = found
    groups = {tuple(sorted(other for other in reached[name] if name in reached[other])) for name in imports}
    return sorted(groups - {()})


def test_a_circle_is_found_also_through_functions_and_type_checking():
    sources = {
        "p.a": "from p.b import B",
        "p.b": "def f():\n    from p import c",
        "p.c": "if TYPE_CHECKING:\n    import p.a",
        "p.d": "import p.a",
    }
    assert circles(sources) == [("p.a", "p.b", "p.c")]


def test_the_only_circle_is_that_of_a_model_and_its_instances():
    # The package itself names everything public, and imports each name only when it is first used.
    sources = {name: path.read_text("utf-8") for name, path in modules().items() if name != "ifcj"}
    assert circles(sources) == [("ifcj.model.instance", "ifcj.model.model")]
