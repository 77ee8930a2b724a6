"""Documents with random edits to their ids, references, inverse attributes and order of keys."""

import copy
import json
import random

from ifcj.converter.ifcjson.read.syntax import objects_in
from ifcj.model.guid import UUID, compress, derived_uuid

ODD_VALUES = [
    "it's #1, (or #?)",
    "?",
    "\\S\\'?",
    {"garbled": "#"},
    {"garbled": "#-1"},
    {"notANumber": "1.#INF"},
    {"enum": "no item"},
    None,
]


def edited(content, seed):
    """A document of ifcj's after a few edits, with one item on each line."""
    rng, document = random.Random(seed), json.loads(content)
    for edit in rng.choices(EDITS, k=rng.randint(1, 5)):
        objects = [each for item in document["data"] for each in objects_in(item)]
        instances = [each for each in objects if "ref" not in each and "value" not in each and "type" in each]
        edit(rng, document, instances, [each for each in objects if "ref" in each])
    items = ",\n".join(map(json.dumps, document.pop("data")))
    return f'{json.dumps(document)[:-1]}, "data": [\n{items}\n]}}'.encode()


def some(rng, items):
    return rng.sample(items, min(rng.choice([1, 3, 30, len(items)]), len(items)))


def lists_in(instances):
    return [value for each in instances for value in each.values() if type(value) is list and value]


def shuffle_keys(rng, document, instances, references):
    for each in some(rng, instances):
        for key in rng.sample(list(each), len(each)):
            each[key] = each.pop(key)


def shuffle_items(rng, document, instances, references):
    rng.shuffle(document["data"])


def drop_numbers(rng, document, instances, references):
    for each in some(rng, instances):
        each.pop("expressId", None)


def change_number(rng, document, instances, references):
    rng.choice(instances + references)["expressId"] = rng.choice([0, 1, 20, 5000, 10**15 - 1, -3, "7"])


def delete_item(rng, document, instances, references):
    document["data"].pop(rng.randrange(len(document["data"])))


def copy_item(rng, document, instances, references):
    document["data"].insert(rng.randrange(len(document["data"])), copy.deepcopy(rng.choice(document["data"])))


def respell_ids(rng, document, instances, references):
    for each in some(rng, instances + references):
        key = "ref" if "ref" in each else "globalId"
        if UUID.fullmatch(str(each.get(key))):
            each[key] = rng.choice([str.upper, compress])(each[key])


def rename_id(rng, document, instances, references):
    old = rng.choice(references)["ref"]
    new = rng.choice(["wall", "é ?", "", derived_uuid(4000), derived_uuid(10**13), "1" * 8 + derived_uuid(0)[8:]])
    for each in instances + references:
        each.update({key: new for key in ("ref", "globalId") if each.get(key) == old})


def redirect(rng, document, instances, references):
    others = [rng.choice(references)["ref"], "nothing", derived_uuid(rng.randrange(900)), 7]
    for each in rng.sample(references, 4):
        each["ref"] = rng.choice(others)


def drop_types(rng, document, instances, references):
    for each in some(rng, references):
        each.pop("type", None)


def change_list(rng, document, instances, references):
    for items in rng.sample(lists_in(instances), 8):
        item = items.pop(rng.randrange(len(items)))
        items += copy.deepcopy(rng.choice([[], [item], [item, item], [[item]], [item, rng.choice(ODD_VALUES)]]))


def put_inline(rng, document, instances, references):
    reference = rng.choice(references)
    for item in document["data"]:
        if item.get("globalId") == reference["ref"] and all(each is not reference for each in objects_in(item)):
            document["data"].remove(item)
            del reference["ref"]
            reference.update(item)
            return


def set_odd_values(rng, document, instances, references):
    for each in some(rng, instances):
        key = rng.choice(["name", "description", "ifcGuid", "extraArguments", "colour"])
        value, reference = rng.choice(ODD_VALUES), dict(rng.choice(references))
        each[key] = copy.deepcopy(rng.choice([value, value, reference, [reference, value]]))


def misspell_type(rng, document, instances, references):
    rng.choice(instances + references)["type"] = rng.choice(["IfcWal", "IFCWALL", "IfcSlab", "IfcRelAggregates"])


def disown(rng, document, instances, references):
    """Without its format, the document is read as another tool's, whose keys may be in any letter case."""
    document.pop("ifcjFormat", None)
    for each in some(rng, instances):
        key = rng.choice(list(each))
        each[key.lower()] = copy.deepcopy(each[key]) if rng.random() < 0.1 else each.pop(key)


EDITS = [
    *(shuffle_keys, shuffle_items, drop_numbers, change_number, delete_item, copy_item, respell_ids, rename_id),
    *(redirect, drop_types, change_list, put_inline, set_odd_values, misspell_type, disown),
]
