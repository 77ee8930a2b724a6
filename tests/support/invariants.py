"""What must hold for any input at all. The fuzz targets and the property tests share it."""

import ifcj
from ifcj.converter.spf.store import store_of
from ifcj.model.values import Typed

from support.twins import assert_twins_agree, reading

LAYOUTS = ({"layout": "nested"}, {"layout": "flat"}, {"to": "ndjson"}, {"pretty": True})
_SAFE_INTEGER = 2**53 - 1


def contents(model):
    """The header and the instances, in a form that tells 1 from 1.0, a reference from an integer and 0.0 from -0.0."""
    return _exact(tuple(sorted(model.header.entries, key=lambda entry: entry[0]))), {
        each.id: (each.type, _exact(each.row)) for each in model
    }


def assert_same_model(found, expected):
    """The one change that a round trip may make is an integer that becomes the equal real."""
    (found_header, found_instances), (header, instances) = contents(found), contents(expected)
    assert found_header == header
    assert found_instances.keys() == instances.keys()
    for number, instance in instances.items():
        assert _same(found_instances[number], instance), (number, found_instances[number], instance)


def assert_round_trip(model, layouts=LAYOUTS):
    for layout in layouts:
        document = ifcj.convert(model, **{"to": "json"} | layout).content
        assert_same_model(ifcj.read(ifcj.convert(document, to="spf", lint=False).content), model)


def assert_readers_agree(model):
    store, positions = store_of(model), range(len(model))
    expected = _exact(tuple(store.parsed(positions)))
    for with_arrays in False, True:
        with reading(with_arrays):
            assert _exact(tuple(store.rows(positions))) == expected


def outcome(data):
    """The findings and a conversion, or the error."""
    try:
        model = ifcj.read(data)
        return ifcj.check(model).findings, ifcj.convert(model, **{"to": "json"} | LAYOUTS[len(data) % 3]).content
    except ifcj.IfcjError as error:
        return str(error)


def try_spf(data):
    """Any bytes give a model or an IfcjError, with array code or without. A model makes the round trip."""
    assert_twins_agree(outcome, data)
    try:
        model = ifcj.read(data)
    except ifcj.IfcjError:
        return
    assert_readers_agree(model)
    assert_round_trip(model, [LAYOUTS[len(data) % len(LAYOUTS)]])


def try_recovery(data):
    """`recover` changes nothing in what can be read without it, and gets past every refusal that recommends it."""
    try:
        strict, refusal = ifcj.read(data), None
    except ifcj.IfcjError as error:
        strict, refusal = None, error
    try:
        model = ifcj.read(data, recover=True)
    except ifcj.IfcjError as error:
        assert refusal is not None
        assert "--recover skips" not in error.cause
        return
    if strict is not None:
        assert (contents(model), model.notes) == (contents(strict), strict.notes)
        return
    assert not ifcj.check(model).passed
    assert_readers_agree(model)
    assert_round_trip(model, [LAYOUTS[len(data) % len(LAYOUTS)]])


def try_json(data):
    """Any bytes give SPF or an IfcjError, and that SPF parses and makes the round trip."""
    assert_twins_agree(outcome, data)
    try:
        ifcj.check(data)
        written = ifcj.convert(data, to="spf", lint=False).content
    except ifcj.IfcjError:
        return
    assert written.isascii()
    model = ifcj.read(written)
    assert_readers_agree(model)
    assert_round_trip(model, [LAYOUTS[len(data) % len(LAYOUTS)]])


def _exact(value):
    if type(value) is tuple:
        return tuple(map(_exact, value))
    if type(value) is Typed:
        return "Typed", value.type, _exact(value.value)
    return type(value).__name__, repr(value)


def _same(found, expected):
    if found == expected or type(found) is not tuple or type(expected) is not tuple:
        return found == expected
    if expected[:1] == ("int",) and found[:1] == ("float",):
        return abs(int(expected[1])) <= _SAFE_INTEGER and float(found[1]) == int(expected[1])
    return len(found) == len(expected) and all(map(_same, found, expected))
