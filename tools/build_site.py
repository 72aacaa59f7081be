"""Build the site into build/site, from docs/ and the notebooks' stored outputs. Any warning is an error."""

import ast
import json
import re
import shutil
import subprocess
import sys
from itertools import takewhile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCE, SITE = ROOT / "build" / "source", ROOT / "build" / "site"

shutil.rmtree(ROOT / "build", ignore_errors=True)
for folder in ("docs", "nbs", "figures"):
    shutil.copytree(ROOT / folder, SOURCE / folder, ignore=shutil.ignore_patterns("*.py", ".*", "templates"))
(SOURCE / "figures" / "figures.ipynb").unlink(missing_ok=True)

# The sidebar: the manual, then each folder of notebooks in the order of docs/source.md, which numbers them.
contents = (ROOT / "docs" / "contents.txt").read_text("utf-8")
for title, folder in re.findall(
    r"(?m)^\| \[(.+?)\]\(\.\./nbs/(\w+)/", (ROOT / "docs" / "source.md").read_text("utf-8")
):
    contents += f"\n```{{toctree}}\n:hidden:\n:caption: {title}\n:glob:\n\nnbs/{folder}/*\n```\n"
contents += "\n```{toctree}\n:hidden:\n:caption: Entry points\n\nnbs/cli\nnbs/package\n```\n"
(SOURCE / "index.md").write_text((ROOT / "README.md").read_text("utf-8") + contents, "utf-8")


def with_imports_folded(cell: dict) -> list[dict]:
    """A code cell, with the imports that open it in a folded cell of their own."""
    lines, body = cell["source"].splitlines(keepends=True), ast.parse(cell["source"]).body
    imports = list(takewhile(lambda statement: isinstance(statement, ast.Import | ast.ImportFrom), body))
    if not imports:
        return [cell]
    end = imports[-1].end_lineno
    folded = {"tags": ["hide-input"], "mystnb": {"code_prompt_show": "imports", "code_prompt_hide": "imports"}}
    first = cell | {"id": cell["id"] + "i", "source": "".join(lines[:end]), "outputs": [], "metadata": folded}
    return [first, cell | {"source": "".join(lines[end:]).strip()}]


for path in SOURCE.rglob("*.ipynb"):  # nbdev's directives are not for the reader
    notebook = json.loads(path.read_text("utf-8"))
    cells = []
    for cell in notebook["cells"]:
        cell["source"] = re.sub(r"(?m)^# ?\|.*\n?", "", "".join(cell["source"]))
        is_recipe = path.stem.endswith("extending")  # its imports are to be copied
        for part in with_imports_folded(cell) if cell["cell_type"] == "code" and not is_recipe else [cell]:
            if cells and "mystnb" in part["metadata"] and "mystnb" in cells[-1]["metadata"]:
                cells[-1]["source"] += "\n" + part["source"]
            elif part["source"]:
                cells.append(part)
    notebook["cells"] = cells
    notebook["metadata"]["language_info"] = {"name": "python", "pygments_lexer": "python"}
    path.write_text(json.dumps(notebook), "utf-8")

sphinx = [sys.executable, "-m", "sphinx", "-q", "-W", "--keep-going", "-c", ROOT / "docs", SOURCE, SITE]
sys.exit(subprocess.run(sphinx).returncode or print(f"Site: {SITE.relative_to(ROOT) / 'index.html'}"))
