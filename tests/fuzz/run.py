"""Fuzzes a reader with atheris: `python tests/fuzz/run.py spf|recover|json FOLDER [-max_total_time=600 ...]`.

FOLDER keeps the corpus from run to run. A failing input is saved there as `find-*`, one for each place of
failure, and the run goes on. Mend each, and add it to test_finds.py.
"""

import copy
import hashlib
import json
import pkgutil
import random
import sys
import traceback
from importlib import import_module
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parent.parent))

with atheris.instrument_imports(include=["ifcj"], enable_loader_override=False):
    for module in pkgutil.walk_packages(import_module("ifcj.converter").__path__, "ifcj.converter."):
        import_module(module.name)

from fuzz import seeds
from support import invariants

TARGETS = {
    "spf": (invariants.try_spf, seeds.spf_seeds, seeds.SPF_WORDS),
    "recover": (invariants.try_recovery, seeds.spf_seeds, seeds.SPF_WORDS),
    "json": (invariants.try_json, seeds.json_seeds, seeds.JSON_WORDS),
}


def mutate_json(data, most_bytes, seed):
    """Few changes of bytes leave JSON valid, so most mutations move its keys and values about instead."""
    chance = random.Random(seed)
    try:
        document = json.loads(data) if chance.random() < 0.8 else None
    except (ValueError, RecursionError):
        document = None
    places, waiting = [], [document]
    while waiting:
        if isinstance(holder := waiting.pop(), dict | list):
            steps = list(holder) if isinstance(holder, dict) else range(len(holder))
            places += [(holder, step) for step in steps]
            waiting += [holder[step] for step in steps]
    if not places:
        return atheris.Mutate(data, most_bytes)
    (holder, step), (source, source_step) = chance.choice(places), chance.choice(places)
    value = copy.deepcopy(chance.choice([source[source_step], chance.choice(seeds.JSON_VALUES)]))
    key = chance.choice([*seeds.JSON_KEYS, *[str(source_step)] * 10])
    action = chance.randrange(4)
    if action == 0:
        del holder[step]
    elif action == 1:
        holder[step] = chance.choice([value, value, [holder[step]], {key: holder[step]}])
    elif isinstance(holder, dict):
        holder[key] = value
    else:
        holder.insert(step, value)
    return json.dumps(document, separators=(",", ":")).encode()[:most_bytes]


def main(target, folder, *options):
    attempt, first_inputs, words = TARGETS[target]
    folder = Path(folder)
    (corpus := folder / "corpus").mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(first_inputs()):
        (corpus / f"seed-{number}").write_bytes(seed)
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in words)
    (folder / "words").write_text("".join(f'"{word}"\n' for word in escaped))

    def one_input(data):
        try:
            attempt(data)
        except Exception as error:
            frames = [(each.name, each.lineno) for each in traceback.extract_tb(error.__traceback__)]
            find = folder / f"find-{hashlib.sha1(repr((type(error), frames)).encode()).hexdigest()[:8]}"
            if not find.exists() or len(data) < find.stat().st_size:
                find.write_bytes(data)

    arguments = [f"-dict={folder / 'words'}", f"-artifact_prefix={folder}/", "-max_len=3000", "-timeout=30"]
    mutator = {"custom_mutator": mutate_json} if target == "json" else {}
    atheris.Setup([sys.argv[0], str(corpus), *arguments, *options], one_input, **mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
