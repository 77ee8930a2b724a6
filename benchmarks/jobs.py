"""The models and the jobs of the benchmark."""

import shutil
import subprocess
import sys
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
SHARED = HERE.parent.parent / "shared"
CORPUS = SHARED / "corpus" / "spf"
IDS = SHARED / "standards" / "ids" / "benchmark.ids"
EDITS = HERE / "wall_edits.json"
IFCJ = Path(sys.executable).with_name("ifcj")
PEER = (sys.executable, HERE / "peers" / "ifcopenshell_jobs.py")
SPAWNING_IFCJ = (sys.executable, HERE / "spawning.py")
WEB_IFC = ("node", HERE / "peers" / "web_ifc.cjs")

# Each model's source in the corpus, and how many times it is repeated.
MODELS = {
    "duplex": ("revit2011_duplex_ifc2x3.ifc", 30),
    "haus": ("archicad20_fzk_haus_ifc4.ifc", 20),
    "bridge": ("sketchup2024_infra_bridge_ifc4.ifc", 25),
    "double": ("revit2011_duplex_ifc2x3.ifc", 60),
    "huge": ("revit2011_duplex_ifc2x3.ifc", 1060),
}


class Subject(NamedTuple):
    """A model, and the folder for what the jobs make of it."""

    spf: Path
    folder: Path

    @property
    def size(self) -> int:
        return self.spf.stat().st_size

    def output(self, ending: str) -> Path:
        return self.folder / f"{self.spf.stem}{ending}"


class Job(NamedTuple):
    """`arguments` are ifcj's. `{spf}` is the model, and `{out}` the start of a path to write to."""

    title: str
    arguments: str
    peer: str
    models: tuple[str, ...] = ("duplex", "haus", "bridge")

    def command(self, subject: Subject, program: Sequence[object] = (IFCJ,)) -> list[object]:
        paths = {"spf": subject.spf, "out": subject.output(""), "ids": IDS, "edits": EDITS}
        return [*program, *(each.format(**paths) for each in self.arguments.split())]


# The jobs on JSON, and diff, read what the jobs before them wrote.
JOBS = {
    "flat": Job("SPF → flat JSON", "convert {spf} --layout flat -o {out}.flat.json", "dump"),
    "ndjson": Job("SPF → NDJSON", "convert {spf} -o {out}.ndjson", "dump"),
    "nested": Job("SPF → nested JSON", "convert {spf} -o {out}.nested.json", "dump"),
    "from-flat": Job("flat JSON → SPF", "convert {out}.flat.json --no-lint -o {out}.back.ifc", "rebuild"),
    "from-nested": Job("nested JSON → SPF", "convert {out}.nested.json --no-lint -o {out}.back.ifc", "rebuild"),
    "lint": Job("lint", "lint {spf}", "validate"),
    "lint-all": Job("lint --select ALL", "lint {spf} --select ALL", "validate_all", ("duplex",)),
    "ids": Job("lint --select ids", "lint {spf} --select ids --ids {ids}", "check_ids", ("duplex",)),
    "properties": Job("properties", "properties {spf} -o {out}.properties.json", "properties", ("duplex",)),
    "wide": Job("--wide → Parquet", "properties {spf} --wide -o {out}.parquet", "wide_table", ("duplex",)),
    "edit": Job("edit all walls, with the gate", "edit {spf} {edits} -o {out}.edited.ifc", "edit", ("duplex",)),
    "diff": Job("diff with the edited model", "diff {spf} {out}.edited.ifc -o {out}.diff.json", "diff", ("duplex",)),
}
NEEDS = {"from-flat": "flat", "from-nested": "nested", "diff": "edit"}
# The batch has this many models: those of the corpus, over and over.
BATCH = 100


def peer_command(job: str, subject: Subject) -> list[object]:
    spf, dumped = subject.spf, subject.output(".peer.json")
    files = {"dump": (spf, dumped), "rebuild": (dumped, subject.output(".peer.ifc")), "check_ids": (spf, IDS)}
    files["edit"] = spf, subject.output(".peer.edited.ifc")
    files["diff"] = spf, subject.output(".edited.ifc")
    return [*PEER, job, *files.get(job, (spf, subject.output(".peer.txt")))]


def has_finished(command: Sequence[object], status: int) -> bool:
    """ifcj's lint exits with 1 on a model with faults, and its diff on two that differ. Either is a finished job."""
    name = command[2] if tuple(command[:2]) == SPAWNING_IFCJ else command[1]
    return status == 0 or (status == 1 and name in ("lint", "diff"))


def largest_of_corpus(count: int) -> list[Path]:
    return sorted(CORPUS.glob("*.ifc"), key=lambda each: -each.stat().st_size)[:count]


def batch_of_models(folder: Path) -> list[Path]:
    """Each kind of model has its own columns, so the batch's table is much wider than that of any one of them."""
    corpus = sorted(CORPUS.glob("*.ifc"))
    folder.mkdir()
    copies = zip(range(BATCH), cycle(corpus), strict=False)
    return [Path(shutil.copyfile(source, folder / f"{number:03}-{source.name}")) for number, source in copies]


def grown(model: str, folder: Path, shrink: int = 1) -> Path:
    """The model is made unless the folder has it. It gets its name only once it is complete."""
    source, copies = MODELS[model]
    copies = max(copies // shrink, 1)
    target = folder / f"{'duplex' if source == MODELS['duplex'][0] else model}-x{copies}.ifc"
    if not target.exists():
        folder.mkdir(parents=True, exist_ok=True)
        unfinished = target.with_suffix(".part")
        grow = [sys.executable, SHARED / "tools" / "grow_model.py", CORPUS / source, copies, unfinished]
        subprocess.run(list(map(str, grow)), check=True)
        unfinished.replace(target)
    return target
