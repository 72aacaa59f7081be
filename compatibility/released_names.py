"""A user's program, written against release e362448. It uses every name, flag and notebook parameter of that release.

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
from qiskit import QuantumCircuit

import nmnotebook as nm

RUNS = Path(sys.argv[1])
JOB = "data/emulator/2022-05-18/counts_g0-01.csv"
(SCRIPT,) = entry_points(group="console_scripts", name="nmnotebook")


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
    counts = nm.read(
        JOB,
        delay_unit=None,
        gate_ns=71.1,
        angle_unit="rad",
        date_order="dmy",
        decimal=".",
        values=None,
        basis=None,
        levels=None,
        flip_y=False,
        encoding="utf-8",
        sheet=None,
    )
    assert list(counts) == [
        "job",
        "time",
        "qubit",
        "source",
        "trace",
        "theta_full",
        "n",
        "m",
        "gate_ns",
        "basis",
        "shots",
        "ones",
    ]
    counts = counts[counts.qubit == 0]
    fits = nm.fit(counts, ["tls"], "likelihood", 1, tie=["gamma_ad_per_us", "readout"], bootstrap=20, scheduler=None)
    assert {"nu_zx_khz_boot_err", "nu_zx_khz_boot_low", "nu_zx_khz_boot_high"} <= set(fits)
    assert set(nm.read_fits(file="data/emulator/2022-05-18/fits.csv").columns) <= set(fits.columns)
    names = ["markovian", "tls", "tls-damped", "pmme", "tls-weighted", "two-tls", "tls-zz", "tls-epsilon"]
    assert set(nm.fit(counts=counts, models=names, method="paper", workers=1).model) == set(names)

    assert nm.model_from_fit(row=fits.iloc[0], gamma_ad_per_us=0.01).gamma_ad_per_us == 0.01
    circuit = QuantumCircuit(1)
    circuit.sx(0)
    circuit.delay(100)
    assert (
        nm.to_aer(
            circuit=circuit, models=fits, gate_ns=32, two_qubit_ns=68, dt_ns=4, readout={0: (0.01, 0.02)}
        ).num_qubits
        == 2
    )
    assert issubclass(nm.InputError, ValueError) and nm.__version__

    shared = {"delta_omega_khz": 3.0, "gamma_ad_per_us": 0.01, "gamma_d_per_us": 0.002}
    for kind, own in [
        (nm.Markovian, {}),
        (nm.StaticTLS, {"nu_zx_khz": 5}),
        (nm.QubitTLS, {"nu_zx_khz": 5, "kappa_per_us": 0.01}),
        (nm.PMME, {"gamma_z_per_us2": 0.001, "kernel_decay_per_us": 0.01}),
        (nm.WeightedTLS, {"nu_zx_khz": 5, "weight": 0.7}),
        (nm.TwoTLS, {"nu_zx_khz": 5, "weight": 0.7, "nu2_zx_khz": 2, "weight2": 0.4}),
        (nm.TiltedTLS, {"nu_zx_khz": 5, "nu_zz_khz": 1}),
        (nm.DetunedTLS, {"nu_zx_khz": 5, "epsilon_z_khz": 1}),
    ]:
        model = kind(**shared, **own)
        assert isinstance(model, nm.NoiseModel) and list(kind.parameters()) == [*shared, *own]
        assert model.bloch(theta_full=1.0, n=[0, 5], m=4, gate_ns=71.1, pulsed=True).shape == (2, 3)
        assert np.linalg.norm(model.predict(circuit=circuit, gate_ns=32, dt_ns=4)) < 1
        assert kind.from_t1_t2(t1_us=100, t2_us=80, **own).gamma_ad_per_us == 0.01
    assert len(nm.PMME().paper_parameters()) == 2


SETTINGS = {
    "backend": "emulator",
    "device": "other",
    "qubits": "0",
    "simultaneous": "all",
    "faulty_qubits": "9",
    "plan": "paper",
    "angles": "0",
    "n": "0:150:10",
    "span_us": 85,
    "m": 4,
    "shots": 100,
    "budget_qpu_s": 50,
    "seed": 1,
    "gate_ns": 71.1,
    "models": "tls",
    "method": "likelihood",
    "workers": 1,
    "idle_us": 10,
    "plot_qubits": "0",
}
NOWHERE = "--scheduler nowhere://"  # accepted, and never reached


def commands() -> None:
    settings = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in SETTINGS.items())
    assert "nmnotebook" in run("--version") and "[experiment]" in run("settings")
    assert "Nothing was sent" in run(f"day 2022-05-19 --root . {settings} --dry-run --no-wait --retry-failed {NOWHERE}")
    assert "Nothing was sent" in run("day 2022-05-19 --plan plan.csv --model tls --dry-run")
    assert "the last date" in run(f"campaign 2022-05-19 2022-05-01 --root . {settings} --out f --qubit 0 {NOWHERE}", 2)
    chosen = "--root . --device fridge --qubit 0 --out f --method paper --workers 1"
    assert "no days" in run(f"figures --first 2020-01-01 --last 2020-01-02 {chosen} {NOWHERE}", 2)
    assert "cannot read" in run("reproduce --file absent.csv --flip-y --out f --root . --method paper --workers 1", 2)

    pd.DataFrame({"delay": range(20), "X": 3 - 2 * np.exp(-np.arange(20) / 9) * np.cos(range(20))}).to_excel(
        "lab.xlsx", sheet_name="one", index=False
    )
    reading = "--delay-unit us --gate-ns 40 --angle-unit rad --date-order dmy --decimal . --values p1 --basis X --levels 1 5 --flip-y --encoding utf-8 --sheet one"
    fitting = "--model tls --models markovian --method likelihood --tie none --bootstrap 20 --workers 1 --plot-qubits 0 --idle-us 10"
    run(f"fit lab.xlsx {reading} {fitting} --out fits.csv --report report.html")
    assert abs(nm.read_fits("fits.csv").query("model == 'markovian'").t2_us.item() - 9) < 0.01
    assert "cannot read" in run(f"fit absent.csv {NOWHERE}", 2)
    assert "Stored 1" in run(f"import lab.xlsx {reading} --root . --device bench --date 2026-03-02 --source bench")
    assert "Wrote" in run("circuits --theta 3pi/5 --out job --root . --n 0,5 --span-us 3 --m 2 --shots 10 --gate-ns 40")
    assert "cannot read" in run(
        f"design absent.csv {reading} --out p.csv --budget-qpu-s 30 --rep-delay-us 100 --qubit 0 --root .", 2
    )


def notebooks() -> None:
    for name, parameters in {
        "day": {
            "date": "2022-05-19",
            "root": ".",
            "dry_run": False,
            "wait": True,
            "retry_failed": False,
            "scheduler": None,
        }
        | SETTINGS,
        "figures": {
            "root": ".",
            "device": "other",
            "first": "2022-05-19",
            "last": "2022-05-19",
            "qubit": 0,
            "out": "f",
            "method": "likelihood",
            "workers": 1,
            "scheduler": None,
        },
        "file": {
            "file": JOB,
            "models": "tls",
            "method": "paper",
            "out": "again.csv",
            "report": None,
            "workers": 1,
            "reading": {"angle_unit": "rad"},
        },
    }.items():
        papermill.execute_notebook(RUNS / f"{name}.ipynb", "out.ipynb", parameters, progress_bar=False)
    assert all(
        Path(path).exists() for path in ("data/other/2022-05-19/report.html", "f/fig04_idle_fit.png", "again.csv")
    )


functions()
commands()
notebooks()
print("every released name works")
