"""The benchmark's jobs, done with IfcOpenShell: `ifcopenshell_jobs.py JOB IN OUT`."""

import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import ifcopenshell
import orjson


def open_only(source: str, target: str) -> None:
    ifcopenshell.open(source)


def dump(source: str, target: str) -> None:
    def link(value: Any) -> dict[str, Any]:
        return {"ref": value.id()} if value.id() else {"type": value.is_a(), "value": value.wrappedValue}

    model = ifcopenshell.open(source)
    document = {"schema": model.schema_identifier, "data": [instance.get_info() for instance in model]}
    Path(target).write_bytes(orjson.dumps(document, default=link))


def rebuild(source: str, target: str) -> None:
    """The way back from `dump`."""
    document = orjson.loads(Path(source).read_bytes())
    model = ifcopenshell.file(schema=document["schema"])
    made = {each["id"]: model.create_entity(each["type"], id=each["id"]) for each in document["data"]}

    def value_of(value: Any) -> Any:
        if isinstance(value, dict):
            return made[value["ref"]] if "ref" in value else model.create_entity(value["type"], value["value"])
        if isinstance(value, list) and value and isinstance(value[0], dict | list):
            return [value_of(item) for item in value]
        return value

    for each in document["data"]:
        instance = made[each.pop("id")]
        del each["type"]
        for position, value in enumerate(each.values()):
            if value is not None:
                instance[position] = value_of(value)
    model.write(target)


def validate(source: str, target: str, express_rules: bool = False) -> None:
    import ifcopenshell.validate

    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(source), logger, express_rules=express_rules)
    Path(target).write_bytes(orjson.dumps(logger.statements, default=str))


def validate_all(source: str, target: str) -> None:
    validate(source, target, express_rules=True)


def check_ids(source: str, requirements: str) -> None:
    """IfcTester alone, with no report."""
    from ifctester import ids

    ids.open(requirements).validate(ifcopenshell.open(source))


def properties(source: str, target: str) -> None:
    from ifcopenshell.util.element import get_psets

    model = ifcopenshell.open(source)
    sets = {each.GlobalId: get_psets(each) for each in model.by_type("IfcObjectDefinition")}
    Path(target).write_bytes(orjson.dumps(sets, default=str))


def wide_table(source: str, target: str) -> None:
    """One row for each object. It finds no units, which ifcj puts into the names of the columns."""
    import pyarrow
    import pyarrow.parquet
    from ifcopenshell.util import classification, element

    def names(values: Iterable[str | None]) -> str | None:
        return "; ".join(dict.fromkeys(filter(None, values))) or None

    model = ifcopenshell.open(source)
    objects = [*model.by_type("IfcObject"), *([] if model.schema == "IFC2X3" else model.by_type("IfcContext"))]
    places = {"IfcSite": "site", "IfcBuilding": "building", "IfcBuildingStorey": "storey", "IfcSpace": "space"}
    columns: dict[str, list[Any]] = defaultdict(lambda: [None] * len(objects))
    for row, each in enumerate(objects):
        cells = {name: value for name, value in each.get_info().items() if isinstance(value, str | int | float)}
        whole = element.get_parent(each)
        cells["parent"] = whole.GlobalId if whole else None
        while whole:
            if place := places.get(whole.is_a()):
                cells.setdefault(place, whole.Name)
            whole = element.get_parent(whole)
        its_type = element.get_type(each)
        cells["typeName"] = its_type.Name if its_type else None
        cells["predefinedType"] = element.get_predefined_type(each)
        cells["material"] = names(material.Name for material in element.get_materials(each) if material)
        cells["classification"] = names(reference[1] for reference in classification.get_references(each))
        cells["groups"] = names(group.Name for group in element.get_groups(each))
        for set_name, values in element.get_psets(each).items():
            cells.update((f"{set_name}.{name}", value) for name, value in values.items() if name != "id")
        for name, value in cells.items():
            columns[name][row] = value

    def array(values: list[Any]) -> Any:
        try:
            return pyarrow.array(values)
        except (pyarrow.ArrowInvalid, pyarrow.ArrowTypeError):
            return pyarrow.array([None if value is None else str(value) for value in values])

    pyarrow.parquet.write_table(pyarrow.table({name: array(values) for name, values in columns.items()}), target)


def edit(source: str, target: str) -> None:
    """What wall_edits.json asks for. The result is validated before it is written, as ifcj's gate does."""
    import ifcopenshell.validate
    from ifcopenshell.api.pset import add_pset, edit_pset

    model = ifcopenshell.open(source)
    for wall in model.by_type("IfcWall"):
        # This gives the wall's own set of that name if it has one.
        edit_pset(model, add_pset(model, wall, "Pset_WallCommon"), properties={"FireRating": "REI 60"})
    ifcopenshell.validate.validate(model, ifcopenshell.validate.json_logger())
    model.write(target)


def diff(before: str, after: str) -> None:
    """It compares only properties, while ifcj compares all that an element has, its shape included."""
    from ifcdiff import IfcDiff

    comparison = IfcDiff(ifcopenshell.open(before), ifcopenshell.open(after), relationships=["property"])
    comparison.diff()
    comparison.export(str(Path(after).with_suffix(".peer.diff.json")))


if __name__ == "__main__":
    jobs = open_only, dump, rebuild, validate, validate_all, check_ids, properties, wide_table, edit, diff
    {job.__name__: job for job in jobs}[sys.argv[1]](*sys.argv[2:])
