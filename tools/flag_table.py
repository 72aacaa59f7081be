"""Write the table of flags into the manual, from its one source. With --check, only compare."""

import re
import sys
from pathlib import Path

from nmnotebook.inference.flag_list import as_markdown

PAGE = Path(__file__).resolve().parents[1] / "docs" / "fits.md"

before = PAGE.read_text("utf-8")
after, found = re.subn(r"(?m)^\| flag \|.*(\n\|.*)+", lambda _: as_markdown(), before)
if found != 1 or ("--check" in sys.argv and after != before):
    sys.exit("the table of flags in docs/fits.md is out of step with its notebook: run make sync")
if after != before:
    PAGE.write_text(after, "utf-8")
