"""Fail if the package is not exactly what the notebooks export. Works on a copy, so it changes nothing."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def modules(root: Path) -> dict[str, str]:
    return {str(path.relative_to(root)): path.read_text("utf-8") for path in (root / "nmnotebook").rglob("*.py")}


with tempfile.TemporaryDirectory() as folder:
    shutil.copytree(ROOT / "nbs", Path(folder) / "nbs", ignore=shutil.ignore_patterns("*.py", ".*"))
    shutil.copy(ROOT / "pyproject.toml", folder)
    subprocess.run(["nbdev-export"], cwd=folder, check=True)
    exported, committed = modules(Path(folder)), modules(ROOT)

if stale := sorted(name for name in exported | committed if exported.get(name) != committed.get(name)):
    sys.exit(f"out of step with the notebooks (run make sync, and delete any that has none): {', '.join(stale)}")
print(f"{len(exported)} modules match their notebooks")
