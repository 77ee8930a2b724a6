"""Real models for quick tests, and the same model as another exporter might write it."""

import random

from ifcj.converter.spf.writer import write_instance, write_value
from ifcj.model.values import Ref, renumbered
from ifcj.schemas.release import Aggregate, base_of

from support.outside import SHARED, shared_files

_QUICK = 130_000


def small_models():
    """Paths to parametrize a test with. `peers/differences.py` goes through the large models too."""
    paths = shared_files("corpus/spf/*.ifc")
    return [each for each in paths if not (SHARED / each).exists() or (SHARED / each).stat().st_size < _QUICK]


def shuffled(model, seed=1):
    """SPF with other #numbers, and with the instances and the members of each set in another order."""
    generator = random.Random(seed)
    instances = list(model)
    numbers = dict(
        zip((each.id for each in instances), generator.sample(range(1, len(model) + 1), len(model)), strict=True)
    )
    generator.shuffle(instances)
    statements = []
    for instance in instances:
        row = list(renumbered(instance.row, lambda number: Ref(numbers.get(number, number + len(model)))))
        for place, attribute in enumerate(instance.entity.attributes[: len(row)] if instance.entity else ()):
            declared = base_of(attribute.type)
            if isinstance(declared, Aggregate) and declared.kind == "SET" and type(row[place]) is tuple:
                row[place] = tuple(generator.sample(row[place], len(row[place])))
        statements.append(write_instance(numbers[instance.id], instance.type, tuple(row)))
    header = "".join(f"{keyword}{write_value(row)};\n" for keyword, row in model.header.entries)
    return f"ISO-10303-21;\nHEADER;\n{header}ENDSEC;\nDATA;{''.join(statements)}\nENDSEC;\nEND-ISO-10303-21;\n".encode()
