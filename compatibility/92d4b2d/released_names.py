"""A user's program, written against release 92d4b2d. It uses every name, flag and parameter that that release added.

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

import nmnotebook as nm

RUNS = Path(sys.argv[1])
(SCRIPT,) = entry_points(group="console_scripts", name="nmnotebook")
STORED = "data/fridge/2026-03-01"
T_US = np.arange(61.0)
DECAY = np.exp(-T_US / 25) + np.random.default_rng(0).normal(0, 0.005, 61)


def run(command: str, status: int = 0) -> str:
    said = io.StringIO()
    with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
        try:
            ended = SCRIPT.load()(shlex.split(command))
        except SystemExit as stop:
            ended = stop.code
    assert ended == status, said.getvalue()
    return said.getvalue()


def tables() -> None:
    counts = nm.read([str(path) for path in Path(STORED).glob("counts_*.csv")])
    fits, stored = nm.fit(counts), nm.read_fits(f"{STORED}/fits.csv")
    assert set(stored.columns[stored.columns.get_loc("undetermined") :]) <= set(fits.columns)
    row = fits[fits.best & (fits.sequence == "ramsey")].iloc[0]
    assert (row.verdict, row.model, row.not_shared, row.also_fits) == ("non-markovian", "tls", "", "") and row.cause
    assert np.allclose(sorted(map(float, row.lines_khz.split())), [84, 116], atol=1)
    assert np.allclose(list(map(float, row.line_weights.split())), 0.5, atol=0.05)
    assert abs(row.decay_time_us - 50) < 5 and row.decay_exponent == 1 and abs(row.backflow - 0.84) < 0.1
    assert abs(row.retune_khz + 100) < 1

    released = pd.read_csv(f"{STORED}/summary.csv").drop(columns="format_version", errors="ignore")
    for table in (fits, stored):
        summary = nm.summary(table)
        assert set(released.columns) <= set(summary.columns) and summary.verdict.tolist() == released.verdict.tolist()
        assert np.allclose(summary[["t1_us", "t2_echo_us"]], released[["t1_us", "t2_echo_us"]], rtol=0.02)
    assert nm.plot(counts, fits, qubit=0, job=row.job).axes
    report = nm.report(counts, fits)
    report.save("saved.html")
    assert "non-Markovian" in str(report) and "non-Markovian" in Path("saved.html").read_text("utf-8")

    echo = nm.read("decay.csv", sequence="echo", echo_delay="half")
    assert echo.delay_us.max() == 120 and set(nm.read("decay.csv", sequence="cpmg", pulses=4).pulses) == {4}
    spectrum = nm.spectrum(counts)
    assert {"qubit", "job", "frequency_khz", "psd_hz2_per_hz"} <= set(spectrum.columns)
    driven = nm.read("data/emulator/2022-05-18/counts_g0-01.csv", pulse_shape="gaussian")
    assert set(nm.fit(driven).pulse_shape) == {"gaussian"}


def models() -> None:
    resonant = nm.ResonantTLS.from_t1_t2(t1_us=60, t2_us=80, coupling_khz=100, tls_detuning_khz=50, tls_t1_us=20)
    assert (resonant.coupling_khz, resonant.tls_detuning_khz) == (100, 50)
    noise = {"psd_hz2_per_hz": 300.0, "psd_exponent": 1.0, "sigma_khz": 2.0}
    assert np.allclose(nm.Spectrum(**noise).psd(np.array([10.0])), 300)
    assert nm.SpectrumTLS(**noise, nu_zx_khz=5, kappa_per_us=0.01).nu_zx_khz == 5
    names = ["tls-resonant", "spectrum", "tls-spectrum"]
    assert set(nm.fit(nm.read("decay.csv", sequence="echo"), names).model) == set(names)


def commands() -> None:
    run("fit decay.csv --sequence cpmg --pulses 2 --echo-delay total --summary summary.csv")
    assert len(pd.read_csv("summary.csv")) == 1
    run("circuits --plan coherence --t1-us 80 --t2-us 60 --out qasm")
    assert any(Path("qasm").iterdir())
    emulated = "--pulse-shape gaussian --flux-noise-hz2-per-hz 300 --dry-run"
    assert "Nothing was sent" in run(f"day today {emulated}")
    assert "Nothing was sent" in run("day yesterday --plan coherence --span-us 100 --dry-run")


def notebooks() -> None:
    day = {"date": "2022-05-19", "root": ".", "plan": "coherence", "span_us": 100, "dry_run": True}
    day |= {"pulse_shape": "gaussian", "flux_noise_hz2_per_hz": 300}
    papermill.execute_notebook(RUNS / "day.ipynb", "out.ipynb", day, progress_bar=False)
    file = {"file": "decay.csv", "reading": {"sequence": "echo"}, "summary": "by_notebook.csv"}
    papermill.execute_notebook(RUNS / "file.ipynb", "out.ipynb", file, progress_bar=False)
    assert Path("by_notebook.csv").exists()


pd.DataFrame({"delay_us": T_US, "signal": DECAY}).to_csv("decay.csv", index=False)
tables()
models()
commands()
notebooks()
print("every released name works")
