"""Build the site into build/site, from docs/ and the notebooks' stored outputs. Any warning is an error."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCE, SITE = ROOT / "build" / "source", ROOT / "build" / "site"

shutil.rmtree(ROOT / "build", ignore_errors=True)
for folder in ("docs", "nbs", "figures"):
    shutil.copytree(ROOT / folder, SOURCE / folder, ignore=shutil.ignore_patterns("*.py", ".*", "figures.ipynb"))
(SOURCE / "index.md").write_text(
    "".join(p.read_text("utf-8") for p in (ROOT / "README.md", ROOT / "docs" / "contents.txt")), "utf-8"
)

for path in SOURCE.rglob("*.ipynb"):  # nbdev's directives are not for the reader
    notebook = json.loads(path.read_text("utf-8"))
    for cell in notebook["cells"]:
        cell["source"] = re.sub(r"(?m)^# ?\|.*\n?", "", "".join(cell["source"]))
    notebook["cells"] = [cell for cell in notebook["cells"] if cell["source"]]
    notebook["metadata"]["language_info"] = {"name": "python", "pygments_lexer": "python"}
    path.write_text(json.dumps(notebook), "utf-8")

sphinx = [sys.executable, "-m", "sphinx", "-q", "-W", "--keep-going", "-c", ROOT / "docs", SOURCE, SITE]
sys.exit(subprocess.run(sphinx).returncode or print(f"Site: {SITE.relative_to(ROOT) / 'index.html'}"))
