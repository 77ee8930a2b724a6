"""Edits small models, and reads the result back from its bytes."""

import pytest

import ifcj


def guid(number):
    """The GlobalId that the tests' models give the instance with this #number."""
    return f"0aaaaaaaaaaaaaaaaaaa{number:02}"


def edited(source, *edits, **options):
    """The result as it is read again. The gate has passed it."""
    return ifcj.read(ifcj.edit(source, edits, **options).content)


def sets_of(model, number=1):
    """An element's sets as `ifcj.properties` lists them."""
    elements = ifcj.properties(model, entities=["IfcObject", "IfcTypeObject", "IfcMaterial"])
    return next(each.property_sets for each in elements if each.express_id == number)


def values_of(model, number=1):
    return {f"{name}.{key}": each.value for name, own in sets_of(model, number).items() for key, each in own.items()}


def refusal(source, *edits):
    """The one error that these edits get."""
    with pytest.raises(ifcj.EditError) as raised:
        ifcj.edit(source, edits)
    [error] = raised.value.errors
    return str(error)
