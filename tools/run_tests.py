"""Run nbdev_test and count the notebooks: it reports success even when it finds none."""

import os
import re
import subprocess
import sys
from pathlib import Path

NOTEBOOKS = Path(__file__).resolve().parents[1] / "nbs"

# The notebooks in runs/ write files, so its .notest keeps them out; cli_checks runs them through papermill.
expected = {p for p in NOTEBOOKS.rglob("*.ipynb") if p.parent.name != "runs" and not p.parent.name.startswith(".")}
command = ["nbdev_test", "--do-print", "--n-workers", "2", *sys.argv[1:]]
# nbdev's workers exit without running joblib's clean-up, which its tracker then does with a warning.
os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
print(re.sub(r"(?m)^(Starting|- Completed) .*\n", "", result.stdout), end="")

completed = {Path(name).resolve() for name in re.findall(r"- Completed (.+?\.ipynb)", result.stdout)}
reported = {Path(name).resolve() for name in re.findall(r"(?m)^\w+ in (.+\.ipynb):$", result.stdout)}
failed = (expected - completed) | reported
print(f"{len(expected - failed)} passed, {len(failed) or int(bool(result.returncode))} failed")
sys.exit(bool(result.returncode or failed or not expected))
