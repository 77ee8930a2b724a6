"""What JavaScript's tools make of our documents, JSON Schema and TypeScript: tsc, Ajv and Node's JSON."""

import json
import re
import subprocess
import sys

import jsonschema
import pytest

import ifcj
from ifcj.schemas.release import FIRST_CLASS, RELEASES, load_release
from ifcj.schemas.typescript import typescript

from support import outside, project

NODE = outside.ROOT / "tests" / "node"
UUID = "22e66ddf-794d-40bb-8aa5-3dda450d8255"
WALL = {"type": "IfcWall", "globalId": UUID}
POINT = {"type": "IfcCartesianPoint", "coordinates": [0, 1.5]}
METRE = {"type": "IfcSIUnit", "unitType": "LENGTHUNIT", "name": "METRE"}


def document(*instances, **envelope):
    return {"type": "ifcJSON", "schemaIdentifier": "IFC4", "data": list(instances)} | envelope


def single(measure, value):
    return {"type": "IfcPropertySingleValue", "name": "Size", "nominalValue": {"type": measure, "value": value}}


def ref(entity):
    return {"type": entity, "ref": UUID}


def placed(location):
    return {"type": "IfcAxis2Placement2D", "location": location}


GOOD = {
    "no instance": document(),
    "null for an optional attribute": document(WALL | {"name": None}),
    "an enumeration": document(WALL | {"predefinedType": "SHEAR"}, METRE),
    "a reference to a subtype": document(WALL | {"objectPlacement": ref("IfcLocalPlacement")}),
    "an inverse": document(WALL | {"isDefinedBy": [ref("IfcRelDefinesByProperties")]}),
    "an inline instance": document(placed(POINT)),
    "a long integer": document(single("IfcInteger", {"integer": "9007199254740993"})),
    "a logical": document(single("IfcLogical", "UNKNOWN")),
    "a label of 255 characters beyond 16 bits": document(WALL | {"name": "🚪" * 255}),
}
BAD = {
    "another envelope": document(type="IFC.JSON"),
    "a partial document": document(omitted=["geometry"]),
    "an unknown entity": document(WALL | {"type": "IfcWal"}),
    "an abstract entity": document(WALL | {"type": "IfcElement"}),
    "an unknown key": document(WALL | {"colour": "red"}),
    "another entity's key": document(WALL | {"overallHeight": 2100}),
    "a derived attribute": document(METRE | {"dimensions": ref("IfcDimensionalExponents")}),
    "no required attribute": document({"type": "IfcWall"}),
    "null for a required attribute": document(placed(None)),
    "a number for a text": document(WALL | {"name": 5}),
    "another enumeration's item": document(WALL | {"predefinedType": "ROOF"}),
    "a reference to another entity": document(placed(ref("IfcDirection"))),
    "another entity inline": document(placed(METRE)),
    "a bare UUID": document(placed(UUID)),
    "an inverse of another entity": document(WALL | {"isDefinedBy": [ref("IfcRelAggregates")]}),
    "a text for a measure": document(single("IfcLengthMeasure", "5")),
    "unknown for a boolean": document(single("IfcBoolean", "UNKNOWN")),
    "a type outside the select": document(single("IfcFontStyle", "normal")),
    "too long a list": document(POINT | {"coordinates": [0, 0, 0, 0]}),
    "too short a list": document({"type": "IfcPolyline", "points": [POINT]}),
    "a raw value": document(WALL | {"name": {"raw": 5}}),
}
BAD_BEYOND_TYPES = {
    "a GlobalId for a UUID": document(WALL | {"globalId": "2O2Fr$t4X7Zf8NOew3FLOH"}),
    "a fraction for an integer": document(single("IfcInteger", 1.5)),
    "too long a label": document(WALL | {"name": "x" * 256}),
    "another release": document(schemaIdentifier="IFC2X3"),
}

NUMBERS = r"""
#1=IFCCARTESIANPOINT((-0.,1.E+22,3.));
#2=IFCCARTESIANPOINT((1.E+20,9007199254740992.,1.2345678901234568E+18));
#3=IFCCARTESIANPOINT((5.E-324,1.7976931348623157E+308,1.E-07));
#4=IFCPROPERTYLISTVALUE('Integers',$,(IFCINTEGER(9007199254740993),IFCINTEGER(-123456789012345678901234567890)),$);
#5=IFCPROPERTYLISTVALUE('Counts',$,(IFCCOUNTMEASURE(2.),IFCCOUNTMEASURE(2.5),IFCCOUNTMEASURE(1.E+20)),$);
#6=IFCPROPERTYSINGLEVALUE('\X4\0001F6AA\X0\ \X2\2028\X0\ "''\\',$,IFCREAL(-1.E+19),$);
"""


def node(*arguments, **options):
    if not (NODE / "node_modules").exists():
        outside.missing("needs `npm install` in tests/node")
    command = [outside.need_program("node"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, timeout=300, **options)


def compile_errors(folder, sources):
    """What `tsc --strict` says of each module that it rejects."""
    for name, source in sources.items():
        (folder / f"{name}.ts").write_text(source, encoding="utf-8")
    options = ["--strict", "--noEmit", "--lib", "es2022", "--module", "preserve", "--pretty", "false"]
    run = node(NODE / "node_modules/typescript/bin/tsc", *options, *(f"{name}.ts" for name in sources), cwd=folder)
    errors = dict(re.findall(r"^(.+?)\.ts\(\d+,\d+\): error (.*)", run.stdout, re.MULTILINE))
    assert bool(errors) == bool(run.returncode), run.stdout + run.stderr
    return errors


def typed(data, module="ifc4"):
    return f'import type {{ IfcJson }} from "./{module}.js";\nexport const model: IfcJson = {json.dumps(data)};'


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    """The sample house in both layouts, and a model of awkward numbers."""
    folder = tmp_path_factory.mktemp("converted")
    ifcj.convert(outside.SAMPLES / "house.ifc", folder / "nested.json")
    ifcj.convert(outside.SAMPLES / "house.ifc", folder / "flat.json", layout="flat")
    ifcj.convert(project.spf(NUMBERS), folder / "numbers.json")
    return {path.stem: json.loads(path.read_bytes()) for path in folder.iterdir()}


def test_tsc_accepts_good_documents_and_rejects_wrong_ones(tmp_path, converted):
    sources = {name: typed(data) for name, data in (GOOD | converted | BAD).items()}
    errors = compile_errors(tmp_path, sources | {"ifc4": typescript(load_release("IFC4"))})
    assert sorted(errors) == sorted(BAD), errors


def test_types_narrow_and_references_lead_to_their_entities(tmp_path):
    manual = (outside.ROOT / "docs" / "web.md").read_text(encoding="utf-8")
    heading = (
        'import type * as ifc from "./ifc4.js";\n'
        "declare function follow<T extends ifc.Instance>(link: ifc.Link<T>): T;\n"
        "export const f = "
    )
    sources = {
        "ifc4": typescript(load_release("IFC4")),
        "manual": re.search(r"```ts\n(.*?)```", manual, re.DOTALL)[1],
        "narrowed": heading + '(x: ifc.Instance) => x.type === "IfcDoor" && x.overallHeight?.toFixed();',
        "not narrowed": heading + "(x: ifc.Instance) => x.overallHeight;",
        "supertype": heading + "(x: ifc.Ref<ifc.AnyIfcWall>): ifc.Link<ifc.IfcElement> => x;",
        "subtype": heading + "(x: ifc.Ref<ifc.IfcElement>): ifc.Ref<ifc.IfcWall> => x;",
        "target": heading + "(x: ifc.IfcAxis2Placement2D): number => follow(x.location).coordinates[0];",
        "wrong target": heading + "(x: ifc.IfcAxis2Placement2D) => follow(x.location).directionRatios;",
    }
    assert sorted(compile_errors(tmp_path, sources)) == ["not narrowed", "subtype", "wrong target"]


def same_keys(module, schema):
    """A module that compiles only if each type has the keys, and the required keys, of its definition."""
    names = schema["$defs"]["instance"]["properties"]["type"]["enum"]
    definitions = {f'Entities["{name}"]': schema["$defs"][name] for name in names}
    definitions |= {"IfcJson": schema, "Header": schema["properties"]["header"]}
    keys = {"keyof Entities": names}
    for name, definition in definitions.items():
        keys |= {f"keyof {name}": definition["properties"], f"Needed<{name}>": definition.get("required", [])}
    return "\n".join(
        [
            f'import type {{ Entities, Header, IfcJson }} from "./{module}.js";',
            "type Needed<T> = keyof { [K in keyof T as undefined extends T[K] ? never : K]: 0 };",
            *(f"({json.dumps(dict.fromkeys(each, 0))}) satisfies Record<{union}, 0>;" for union, each in keys.items()),
        ]
    )


def test_every_release_compiles_and_has_the_keys_of_its_json_schema(tmp_path):
    sources = {name: typescript(load_release(name)) for name in RELEASES}
    sources |= {f"{name} keys": same_keys(name, ifcj.json_schema(name)) for name in FIRST_CLASS}
    sources["partial"] = typescript(load_release("IFC2X3"), partial=True)
    sources["partial keys"] = same_keys("partial", ifcj.json_schema("IFC2X3", partial=True))
    sources["partial document"] = typed(document(WALL, omitted=["ownerHistory"]), "partial")
    # IFC2X3 requires an owner history, which is what `partial` lets go.
    sources["mismatch"] = same_keys("IFC2X3", ifcj.json_schema("IFC2X3", partial=True))
    assert list(compile_errors(tmp_path, sources)) == ["mismatch"]


def test_ajv_in_strict_mode_gives_the_same_verdicts_as_python(tmp_path, converted):
    expected = dict.fromkeys(GOOD | converted, True) | dict.fromkeys(BAD | BAD_BEYOND_TYPES, False)
    documents = GOOD | converted | BAD | BAD_BEYOND_TYPES
    schema = ifcj.json_schema("IFC4")
    (tmp_path / "schema.json").write_text(json.dumps(schema))
    (tmp_path / "documents.json").write_text(json.dumps(list(documents.values())))
    run = node(NODE / "ajv.js", tmp_path / "schema.json", tmp_path / "documents.json")
    assert run.returncode == 0, run.stderr
    ajv = json.loads(run.stdout)
    assert ajv["warnings"] == []
    assert dict(zip(documents, ajv["verdicts"], strict=True)) == expected
    python = jsonschema.Draft202012Validator(schema)
    assert {name: python.is_valid(data) for name, data in documents.items()} == expected


@pytest.mark.parametrize("layout", ["nested", "flat"])
@pytest.mark.parametrize("model", ["numbers", "house"])
def test_a_document_that_javascript_rewrote_converts_back_to_the_same_model(tmp_path, model, layout):
    yardstick = outside.need_shared("tools/same_model.py")
    first, middle, last = tmp_path / "first.ifc", tmp_path / "middle.json", tmp_path / "last.ifc"
    first.write_bytes(project.spf(NUMBERS) if model == "numbers" else (outside.SAMPLES / "house.ifc").read_bytes())
    ifcj.convert(first, middle, layout=layout)
    written = middle.read_bytes()
    assert node(NODE / "reprint.js", middle).returncode == 0
    assert middle.read_bytes() != written
    ifcj.convert(middle, last)
    comparison = subprocess.run([sys.executable, yardstick, first, last], capture_output=True, text=True, check=False)
    assert comparison.returncode == 0, comparison.stdout
    reals = re.findall(r"IFCCARTESIANPOINT\(\((.*)\)\)", last.read_text(encoding="utf-8"))
    assert reals and all("." in real for point in reals for real in point.split(","))
