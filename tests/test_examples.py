"""The examples run as their users run them."""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

EXAMPLES = Path(__file__).parent.parent / "examples"

# Rows of Table 3 of Guo, Jin, Sun and Weng.
ROWS = [
    "3 3 18 46 73 82 70 40 10",
    "sum 1 2 7 12 26 57 116 251 545 1159 2517 5503 11962 26204",
    "8 333 3921 28613 145817 553028 1623141 3784746 7141955",
    "sum 57711 127054 280704 622425 1381923 3074897 6858928 15323958",
]


def test_reproduce_paper(tmp_path):
    folder = tmp_path / "new folder"
    command = [sys.executable, EXAMPLES / "reproduce_paper.py", folder, "--format", "svg"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert set(ROWS) <= {" ".join(line.split()) for line in result.stdout.splitlines()}
    texts = {
        path.stem: set(ElementTree.parse(path).getroot().itertext()) for path in folder.iterdir()
    }
    assert {name.split("-")[1] for name in texts if name.startswith("figure")} == set("123456")
    assert {"stack 1", "stack 2", "queue", "24"} <= texts["figure-1-fold"]
    assert {"[0,22]", "[17,20]"} <= texts["figure-3-phi"]
    assert {f"{label}*" for label in range(17, 23)} <= texts["figure-4-psi"]
    assert {"n = 22", "n = 300"} <= texts["figure-6-curves"]
