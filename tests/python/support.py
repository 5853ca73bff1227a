"""What the tests share."""

import json
import subprocess
import sys
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(sys.executable).with_name("twtl-lsp")

YARD = """name yard
init dock
;
bay {'prop': {'Load'}}
pit {'prop': {'Pit'}}
;
dock dock
dock bay {'duration': 3}
dock pit
pit bay
bay bay
"""


def cases(suite):
    lines = (ROOT / f"tests/conformance/cases/{suite}.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines]


def command(*arguments, **options):
    return subprocess.run(
        [PROGRAM, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )


def script(source):
    """Runs in an interpreter of its own, so that a crash is a failure. Returns what it printed."""
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(source)], capture_output=True, text=True, timeout=600
    )
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout
