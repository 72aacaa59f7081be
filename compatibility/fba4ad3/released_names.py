"""A user's program, written against release fba4ad3. It uses every name, flag and parameter that that release added.

Run it in a copy of `store/`, which that release wrote. It passes with that release, and must pass with every later one:
never edit it to make it pass. Its argument is the folder that holds the run notebooks.
"""

import contextlib
import io
import shlex
import sys
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import pandas as pd
import papermill
import xarray as xr

import nmnotebook as nm

RUNS = Path(sys.argv[1])
(SCRIPT,) = entry_points(group="console_scripts", name="nmnotebook")
T_US = np.arange(61.0)
NOISE = np.random.default_rng(0).normal(0, 0.01, 61)
BEAT = np.exp(-T_US / 50) * np.cos(2e-3 * np.pi * 230 * T_US) * np.cos(1e-3 * np.pi * 40 * T_US) + NOISE


def run(command: str, status: int = 0) -> str:
    said = io.StringIO()
    with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
        try:
            ended = SCRIPT.load()(shlex.split(command))
        except SystemExit as stop:
            ended = stop.code
    assert ended == status, said.getvalue()
    return said.getvalue()


def functions() -> None:
    counts = nm.read("bare.csv", columns="delay_us,signal", sequence="ramsey", detuning_khz=200)
    assert {"signal", "sequence", "detuning_khz"} <= set(counts)
    fits = nm.fit(counts)
    stored = nm.read_fits("data/fridge/2026-03-01/fits.csv")
    assert set(stored.columns[stored.columns.get_loc("undetermined") :]) <= set(fits.columns)
    row = fits[fits.best].iloc[0]
    assert (row.verdict, row.model, row.detunings_khz, row.artefacts) == ("non-markovian", "tls", "200", "")
    assert abs(row.frequency_khz - 30) < 0.5 and abs(row.mirror_frequency_khz + 430) < 0.5
    assert abs(row.splitting_khz - 40) < 0.5 and row.splitting_khz == 4 * row.nu_zx_khz
    assert row.lines_p_value < 0.01 and row.lines_sigma > 3 and row.revival_sigma > 3 and row.points_left_out == 0

    scan = xr.Dataset({"i": ("delay_us", BEAT), "q": ("delay_us", 2 * BEAT)}, {"delay_us": T_US})
    assert {"i", "q"} <= set(nm.read(scan))
    assert len(nm.read([str(path) for path in Path("data/emulator").rglob("counts_*.csv")])) == 192
    names = ["gaussian", "tls-gaussian", "tls-neighbour"]
    assert set(nm.fit(counts, names).model) == set(names)

    shared = {"delta_omega_khz": 3.0, "gamma_ad_per_us": 0.01, "gamma_d_per_us": 0.002}
    first = {"zz_khz": 60, "excited": 0.05, "neighbour_gamma_per_us": 0.01}
    second = {"zz2_khz": 90, "excited2": 0.02, "neighbour2_gamma_per_us": 0.01}
    for kind, own in [
        (nm.Gaussian, {"sigma_khz": 2}),
        (nm.GaussianTLS, {"nu_zx_khz": 5, "weight": 0.6, "sigma_khz": 2}),
        (nm.NeighbourTLS, {"nu_zx_khz": 5} | first | second),
    ]:
        assert list(kind.parameters()) == [*shared, *own]
        assert kind(**shared, **own).bloch(1.0, [0, 5]).shape == (2, 3)
    assert nm.NeighbourTLS.from_t1_t2(t1_us=90, t2_us=80, neighbour_t1_us=50).neighbour_gamma_per_us == 0.02


def commands() -> None:
    reading = "--columns delay_us,signal --sequence ramsey --detuning-khz 200"
    assert "is non-Markovian" in run(f"fit bare.csv {reading} --out fits.csv --report report.html")
    assert "Stored 1" in run(f"import bare.csv {reading} --device bench --date 2026-03-02")
    assert "cannot read" in run(f"design absent.csv {reading} --out plan.csv", 2)
    assert "Nothing was sent" in run("day 2022-05-19 --dwell-ms 10 --max-wait-min 5 --dry-run")
    assert "the last date" in run("campaign 2022-05-19 2022-05-01 --dwell-ms 10 --max-wait-min 5", 2)


def notebooks() -> None:
    day = {"date": "2022-05-19", "root": ".", "dwell_ms": 10, "max_wait_min": 5, "dry_run": True}
    papermill.execute_notebook(RUNS / "day.ipynb", "out.ipynb", day, progress_bar=False)


pd.DataFrame({"delay": T_US, "signal": 5 + BEAT}).to_csv("bare.csv", header=False, index=False)
functions()
commands()
notebooks()
print("every released name works")
