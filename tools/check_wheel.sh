#!/usr/bin/env bash
# Build the wheel, install it in a clean environment, and run a day in an empty folder.
# Then run a fit and a report with the lowest versions that pyproject.toml allows.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
uv build --quiet --wheel --out-dir "$scratch"
uv venv --quiet --python .venv/bin/python "$scratch/env"
uv pip install --quiet --python "$scratch/env/bin/python" --constraints requirements.lock "$scratch"/*.whl
uv venv --quiet --python .venv/bin/python "$scratch/lowest"
uv pip install --quiet --python "$scratch/lowest/bin/python" --resolution lowest-direct --requirements pyproject.toml
uv pip install --quiet --python "$scratch/lowest/bin/python" --no-deps "$scratch"/*.whl
cp -r data/example-lab "$scratch/lab"
mkdir "$scratch/empty"
cd "$scratch/empty"
export PATH="$scratch/env/bin:/usr/bin:/bin"
python -c 'from importlib.util import find_spec; assert not find_spec("nmnotebook.support"), "the wheel holds test support"'
nmnotebook settings > settings.ini
nmnotebook day 2022-05-18 > "$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }
grep -q "non-Markovian" data/emulator/2022-05-18/report.html
echo "the wheel runs a day outside the checkout"
XDG_CACHE_HOME="$scratch/cache" "$scratch/lowest/bin/nmnotebook" fit "$scratch/lab" --out fits.csv --report lowest.html > "$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }
grep -q "non-Markovian" lowest.html
echo "a fit and a report run with the lowest versions"
