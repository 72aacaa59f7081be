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

# The sidebar: each folder of notebooks gets a page of contents, in the order of docs/source.md, and folds under it.
folders = re.findall(
    r"(?m)^\| \[(.+?)\]\(\.\./nbs/(\w+)/.*?\| (.+) \|$", (ROOT / "docs" / "source.md").read_text("utf-8")
)
for title, folder, holds in folders:
    page = f"# {title}\n\nThese notebooks hold {holds}.\n\n```{{toctree}}\n:maxdepth: 1\n:glob:\n\n*\n```\n"
    (SOURCE / "nbs" / folder / "index.md").write_text(page, "utf-8")
internals = [f"../nbs/{folder}/index" for _, folder, _ in folders if folder != "theory"] + [
    "../nbs/cli",
    "../nbs/package",
]
with (SOURCE / "docs" / "source.md").open("a", encoding="utf-8") as page:
    page.write("\n```{toctree}\n:hidden:\n\n" + "\n".join(internals) + "\n```\n")
contents = (ROOT / "docs" / "contents.txt").read_text("utf-8")
(SOURCE / "index.md").write_text((ROOT / "README.md").read_text("utf-8") + contents, "utf-8")

# The gallery shows each figure with the caption that was written beside it.
captions = (SOURCE / "figures" / "captions.md").read_text("utf-8").replace("](", "](../figures/")
(SOURCE / "figures" / "captions.md").unlink()
gallery = (ROOT / "docs" / "gallery.md").read_text("utf-8")
gallery = re.sub(r"\[(.+?)\]\(\.\./figures/captions\.md\)", r"\1", gallery)
(SOURCE / "docs" / "gallery.md").write_text(f"{gallery}\n{captions}", "utf-8")


def folded(prompt: str) -> dict:
    return {"tags": ["hide-input"], "mystnb": {"code_prompt_show": prompt, "code_prompt_hide": prompt}}


def with_imports_folded(cell: dict) -> list[dict]:
    """A code cell, with the imports that open it in a folded cell of their own."""
    lines, body = cell["source"].splitlines(keepends=True), ast.parse(cell["source"]).body
    imports = list(takewhile(lambda statement: isinstance(statement, ast.Import | ast.ImportFrom), body))
    if not imports:
        return [cell]
    end = imports[-1].end_lineno
    first = cell | {
        "id": cell["id"] + "i",
        "source": "".join(lines[:end]),
        "outputs": [],
        "metadata": folded("imports"),
    }
    return [first, cell | {"source": "".join(lines[end:]).strip()}]


def with_chapter_number(title_cell: str, path: Path) -> str:
    """The number comes from the name of the file."""
    number = re.match(r"\d+", path.name)
    return re.sub(r"^# (\d+\. )?", f"# {int(number[0])}. " if number else "# ", title_cell)


for path in SOURCE.rglob("*.ipynb"):
    notebook = json.loads(path.read_text("utf-8"))
    cells, is_in_the_checks = [], False
    for cell in notebook["cells"]:
        source = "".join(cell["source"])
        cell["source"] = re.sub(r"(?m)^# ?\|.*\n?", "", source)  # nbdev's directives are not for the reader
        is_an_example = cell["cell_type"] == "code" and not re.search(r"(?m)^# ?\| *export", source)
        if not cells:
            cell["source"] = with_chapter_number(cell["source"], path)
        is_in_the_checks |= cell["cell_type"] == "markdown" and bool(re.search(r"(?m)^## Checks", source))
        if is_an_example and (is_in_the_checks or re.search(r"with plate\(|\bplt\.", source)):
            cell["metadata"] = folded("the check's code" if is_in_the_checks else "plotting code")
        is_recipe = path.stem.endswith("extending")  # its imports are to be copied
        is_split = cell["cell_type"] == "code" and not is_recipe and "mystnb" not in cell["metadata"]
        for part in with_imports_folded(cell) if is_split else [cell]:
            if cells and part["metadata"] == cells[-1]["metadata"] == folded("imports"):
                cells[-1]["source"] += "\n" + part["source"]
            elif part["source"]:
                cells.append(part)
    notebook["cells"] = cells
    notebook["metadata"]["language_info"] = {"name": "python", "pygments_lexer": "python"}
    path.write_text(json.dumps(notebook), "utf-8")

sphinx = [sys.executable, "-m", "sphinx", "-q", "-W", "--keep-going", "-c", ROOT / "docs", SOURCE, SITE]
sys.exit(subprocess.run(sphinx).returncode or print(f"Site: {SITE.relative_to(ROOT) / 'index.html'}"))
