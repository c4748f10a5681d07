"""The examples of docs/python.md run, in their order, in an empty folder."""

import re
import subprocess
import sys
from pathlib import Path

from support import PROJECT


def test_examples() -> None:
    page = (PROJECT / "docs/python.md").read_text()
    examples = re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    assert len(examples) >= 5
    # A script would be imported by each worker, and run the examples again.
    Path("examples.txt").write_text("\n".join(examples))
    subprocess.run([sys.executable, "-c", "exec(open('examples.txt').read())"], check=True)
