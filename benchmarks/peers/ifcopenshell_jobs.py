"""The benchmark's jobs, done with IfcOpenShell: `ifcopenshell_jobs.py JOB IN OUT`."""

import sys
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


def properties(source: str, target: str) -> None:
    from ifcopenshell.util.element import get_psets

    model = ifcopenshell.open(source)
    sets = {each.GlobalId: get_psets(each) for each in model.by_type("IfcObjectDefinition")}
    Path(target).write_bytes(orjson.dumps(sets, default=str))


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (open_only, dump, rebuild, validate, validate_all, properties)}
    jobs[sys.argv[1]](*sys.argv[2:])
