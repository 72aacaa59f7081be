"""The usual ways to make our fits, for the benchmark. Each gets the same model, weights and bounds as ours."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd
import qutip as qt
from scipy.linalg import expm
from scipy.optimize import curve_fit, least_squares

from nmnotebook.physics.engine import OpenSystem, lindbladian, operator, qubit_tls_system
from nmnotebook.physics.units import RAD_PER_US_PER_KHZ, Array
from nmnotebook.support.planted import PAPER_N, TYPICAL

Trace = Callable[[Array, float], Array]
GATE_US, STARTS = 0.0711, 10
# The generator is linear in the parameters, so its terms are built once.
TERMS = np.array([qubit_tls_system(**dict(zip(TYPICAL, row))).generator for row in np.eye(4)])
ABOUT_X, ABOUT_Y = (lindbladian(operator(word) / 2) for word in ("IX", "IY"))
GROUND = OpenSystem(TERMS[0]).ground()


def _diagonalised(repeat: Any, start: Any, readout: Any) -> Array:
    values, vectors = np.linalg.eig(repeat)
    return ((values ** np.array(PAPER_N)[:, None] * np.linalg.solve(vectors, start)) @ (readout @ vectors).T).real


def scipy_trace(p: Array, theta: float) -> Array:
    noise = GATE_US * np.tensordot(p, TERMS, 1)
    repeat = expm(4 * noise - theta * ABOUT_X) @ expm(4 * noise + theta * ABOUT_X)
    readout = np.array([expm(noise - np.pi / 2 * ABOUT_Y)[3], expm(noise + np.pi / 2 * ABOUT_X)[3], np.eye(16)[3]])
    return _diagonalised(repeat, expm(noise + np.pi / 2 * ABOUT_Y) @ GROUND, readout)


X, Y, Z, DOWN = (op & qt.qeye(2) for op in (qt.sigmax(), qt.sigmay(), qt.sigmaz(), qt.destroy(2)))
QT_TERMS = [qt.liouvillian(RAD_PER_US_PER_KHZ * h).to("dense") for h in (Z, qt.sigmaz() & qt.sigmax())]
QT_TERMS += [qt.lindblad_dissipator(jump).to("dense") for jump in (DOWN, Z)]
QT_X, QT_Y = (qt.liouvillian(op / 2).to("dense") for op in (X, Y))
QT_GROUND, QT_READ = (qt.operator_to_vector(op).full()[:, 0] for op in (qt.ket2dm(qt.basis([2, 2], [0, 0])), Z))


def qutip_trace(p: Array, theta: float) -> Array:
    noise = sum(GATE_US * value * term for value, term in zip(p, QT_TERMS))
    repeat = (4 * noise - theta * QT_X).expm() * (4 * noise + theta * QT_X).expm()
    prepare, read_x, read_y = ((noise + np.pi / 2 * turn).expm().full() for turn in (QT_Y, -QT_Y, QT_X))
    return _diagonalised(repeat.full(), prepare @ QT_GROUND, np.array([QT_READ @ read_x, QT_READ @ read_y, QT_READ]))


def plain_fit(job: pd.DataFrame, trace: Trace, rng: np.random.Generator) -> Array:
    """The probabilities of the best of ten joint least-squares fits from random starts."""
    theta, observed = job["theta_full"].max(), (job["ones"] / job["shots"]).to_numpy()
    sigma = np.sqrt((observed * (1 - observed) + 1e-3) / 1024)

    def predicted(v: Array) -> Array:
        bloch = np.r_[trace(v[[0, 1, 4, 5]], 0.0), trace(v[2:6], theta)].ravel()
        return v[6] + (1 - v[6] - v[7]) * (1 - bloch) / 2

    bounds, scale = ([-44, 0, -44, 0, 0, 0, 0, 0], [44] * 4 + [0.5] * 4), [1] * 4 + [1e-3] * 2 + [1e-2] * 2
    starts = [[*np.tile(rng.uniform([-20, 1], [20, 18]), 2), 0.005, 0.003, 0.02, 0.02] for _ in range(STARTS)]
    fits = [least_squares(lambda v: (predicted(v) - observed) / sigma, s, bounds=bounds, x_scale=scale) for s in starts]
    return predicted(min(fits, key=lambda fit: fit.cost).x)


def curve_fit_khz(sweep: pd.DataFrame) -> float:
    """The frequency of one damped cosine, started from the spectrum's peak, as a lab would fit it."""
    t_us, values = sweep["delay_us"].to_numpy(), sweep["signal"].fillna(sweep["ones"]).to_numpy()
    values = (values - values.mean()) / np.ptp(values)
    spectrum = np.fft.rfft(values, 1024)
    peak = np.abs(spectrum).argmax()
    start = [0.5, 1000 * peak / 1024 / t_us[1], np.angle(spectrum[peak]), 2 / t_us[-1], 0]

    def cosine(t: Array, amplitude: float, khz: float, phase: float, rate: float, offset: float) -> Array:
        return offset + amplitude * np.cos(2e-3 * np.pi * khz * t + phase) * np.exp(-rate * t)

    try:
        return abs(curve_fit(cosine, t_us, values, start)[0][1])
    except RuntimeError:
        return np.nan


TIME_FITS = """
import sys, time, pandas, nmnotebook as nm
counts = pandas.read_csv(sys.argv[1])
for _ in sys.stdin:
    start = time.process_time()
    nm.fit(counts, sys.argv[2:])
    print(time.process_time() - start, flush=True)
"""
RELEASE, TURNS = "92d4b2d", 7


@contextmanager
def last_release() -> Iterator[str | None]:
    """A folder with its source, if git has it."""
    archive = subprocess.run(["git", "archive", RELEASE, "nmnotebook", "nbs"], capture_output=True)
    if archive.returncode:
        yield None
        return
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield folder


def over_release(counts: pd.DataFrame, models: list[str], release: str) -> float:
    """Our time over the last release's. The two take turns, since the machine's speed wanders."""
    counts.to_csv(f"{release}/counts.csv", index=False)
    command = [sys.executable, "-c", TIME_FITS, f"{release}/counts.csv", *models]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen(command, **pipes) as ours, subprocess.Popen(command, cwd=release, **pipes) as theirs:
        ratios = [one_turn_s(ours) / one_turn_s(theirs) for _ in range(1 + TURNS)]
    return float(np.median(ratios[1:]))  # the first turn compiles


def one_turn_s(process: subprocess.Popen) -> float:
    print(file=process.stdin, flush=True)
    return float(process.stdout.readline())


def ramsey_xy_khz(trace: pd.DataFrame) -> float:
    """δω from qiskit-experiments' RamseyXY analysis, without its figure."""
    from qiskit_experiments.framework import ExperimentData
    from qiskit_experiments.library.characterization.analysis import RamseyXYAnalysis

    data, analysis = ExperimentData(), RamseyXYAnalysis()
    for row in trace.itertuples():
        counts = {"0": row.ones, "1": row.shots - row.ones}  # its series are the probability of reading 1 as +1
        data.add_data(
            {"counts": counts, "shots": row.shots, "metadata": {"xval": row.n * 8e-6 * GATE_US, "series": row.basis}}
        )
    analysis.set_options(plot=False)
    results = analysis.run(data).block_for_results().analysis_results("freq", dataframe=True)
    return results["value"].iloc[0].nominal_value / 2000
