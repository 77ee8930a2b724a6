"""The models and the jobs of the benchmark."""

import shutil
import subprocess
import sys
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
SHARED = HERE.parent.parent / "shared"
IDS = SHARED / "standards" / "ids" / "benchmark.ids"
EDITS = HERE / "wall_edits.json"
IFCJ = Path(sys.executable).with_name("ifcj")
PEER = (sys.executable, HERE / "peers" / "ifcopenshell_jobs.py")
WEB_IFC = ("node", HERE / "peers" / "web_ifc.cjs")

# Each model's source in the corpus, and how many times it is repeated.
MODELS = {
    "duplex": ("revit2011_duplex_ifc2x3.ifc", 30),
    "haus": ("archicad20_fzk_haus_ifc4.ifc", 20),
    "bridge": ("sketchup2024_infra_bridge_ifc4.ifc", 25),
    "duplex300": ("revit2011_duplex_ifc2x3.ifc", 300),
}


class Job(NamedTuple):
    """`arguments` are ifcj's. `{spf}` is the model, and `{out}` the start of a path to write to."""

    title: str
    arguments: str
    peer: str
    models: tuple[str, ...] = ("duplex", "haus", "bridge")

    def command(self, spf: Path) -> list[object]:
        paths = {"spf": spf, "out": spf.with_suffix(""), "ids": IDS, "edits": EDITS}
        return [IFCJ, *(each.format(**paths) for each in self.arguments.split())]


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


def peer_command(job: str, spf: Path) -> list[object]:
    dumped = spf.with_suffix(".peer.json")
    files = {"dump": (spf, dumped), "rebuild": (dumped, spf.with_suffix(".peer.ifc")), "check_ids": (spf, IDS)}
    files["edit"] = spf, spf.with_suffix(".peer.edited.ifc")
    files["diff"] = spf, spf.with_suffix(".edited.ifc")
    return [*PEER, job, *files.get(job, (spf, spf.with_suffix(".peer.txt")))]


def batch_of_models(folder: Path) -> list[Path]:
    """Each kind of model has its own columns, so the batch's table is much wider than that of any one of them."""
    corpus = sorted((SHARED / "corpus" / "spf").glob("*.ifc"))
    folder.mkdir()
    copies = zip(range(BATCH), cycle(corpus), strict=False)
    return [Path(shutil.copyfile(source, folder / f"{number:03}-{source.name}")) for number, source in copies]


def grown(model: str, folder: Path) -> Path:
    source, copies = MODELS[model]
    target = folder / f"{model}.ifc"
    grow = [sys.executable, SHARED / "tools" / "grow_model.py", SHARED / "corpus" / "spf" / source, copies, target]
    subprocess.run(list(map(str, grow)), check=True)
    return target
