"""Run nbdev_test and count the notebooks and the skipped checks: it reports success even when it finds none."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

NOTEBOOKS = Path(__file__).resolve().parents[1] / "nbs"

# The notebooks in runs/ write files, so its .notest keeps them out; checks/ runs them through papermill.
expected = {p for p in NOTEBOOKS.rglob("*.ipynb") if p.parent.name != "runs" and not p.parent.name.startswith(".")}
command = ["nbdev_test", "--do-print", "--n-workers", "2", *sys.argv[1:]]
# nbdev's workers exit without running joblib's clean-up, which its tracker then does with a warning.
os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
with tempfile.NamedTemporaryFile("r", encoding="utf-8") as log:
    os.environ["NMNOTEBOOK_SKIPPED"] = log.name
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    skipped = log.read().splitlines()
print(re.sub(r"(?m)^(Starting|- Completed) .*\n", "", result.stdout), end="")

completed = {Path(name).resolve() for name in re.findall(r"- Completed (.+?\.ipynb)", result.stdout)}
reported = {Path(name).resolve() for name in re.findall(r"(?m)^\w+ in (.+\.ipynb):$", result.stdout)}
failed = (expected - completed) | reported
closing = (
    f"{len(expected - failed)} passed, {len(failed) or int(bool(result.returncode))} failed, {len(skipped)} skipped"
)
if skipped:
    closing += f" (checks that need what is not here: {', '.join(sorted(set(skipped)))})"
print(closing)
sys.exit(bool(result.returncode or failed or not expected))
