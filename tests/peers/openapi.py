"""Holds the service to its OpenAPI document with schemathesis, on a server that it starts on loopback.

    PYTHONPATH=tests python -m peers.openapi [EXAMPLES [SEED]]

schemathesis also loads this file for its hook. Random bytes are never a model, so most requests get real files.
"""

import os
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path

import schemathesis

from support.outside import ROOT, SAMPLES
from support.service import HOUSE, serving

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,"
    "response_schema_conformance,unsupported_method"
)
_FORMATS = ROOT / "tests" / "formats"
_MODELS = [
    HOUSE,
    SAMPLES / "bounds" / "faulty_ifc2x3.ifc",
    SAMPLES / "tables" / "faulty_ifc4.ifc",
    SAMPLES / "constraints" / "five-moves-failing.ifc",
    _FORMATS / "document-1.json",
]
_FILES = dict.fromkeys(("model", "other", "original"), _MODELS) | {
    "edits": [_FORMATS / "edits-1.json"],
    "ids": [SAMPLES / "house.ids"],
    "baseline": [_FORMATS / "baseline-1.json", HOUSE],
}
# Random text in these is refused before a model is read.
_NAMES = {"schema", "encoding", "bind", "select", "ignore", "severity", "entity", "column"}


@schemathesis.hook
def before_call(context, case, kwargs):
    chance = zlib.crc32(repr((case.query, case.body)).encode(errors="replace"))
    if isinstance(case.body, dict) and chance % 4:
        for place, field in enumerate(sorted(case.body.keys() & _FILES.keys())):
            content = _FILES[field][(chance >> 4 + 3 * place) % len(_FILES[field])].read_bytes()
            case.body[field] = [content] if field == "ids" else content
        if chance % 4 > 1 and isinstance(case.query, dict):
            case.query = {name: value for name, value in case.query.items() if name not in _NAMES}


def examine(url, examples, seed=1, phases="examples,coverage,fuzzing", **options):
    """The finished run of schemathesis."""
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{url}/openapi.json", "--checks", CHECKS]
    command += ["--max-examples", str(examples), "--seed", str(seed), "--phases", phases, "--no-color"]
    command += ["--generation-database", "none", "--suppress-health-check", "all", "--request-timeout", "120"]
    hook = {"SCHEMATHESIS_HOOKS": "peers.openapi", "PYTHONPATH": str(Path(__file__).parents[1]), "NO_PROXY": "*"}
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(command, cwd=folder, env=os.environ | hook, check=False, **options)


if __name__ == "__main__":
    with serving() as server:
        sys.exit(examine(server.url, *map(int, sys.argv[1:] or ["100"])).returncode)
