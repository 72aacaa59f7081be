"""Measure the speed of the analysis, beside the usual tools. All data are simulated or emulated.

With no argument every part runs; or name some, such as `lab_sweeps`.
"""

import datetime as dt
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import peers
import psutil
from scipy.stats import binom

import nmnotebook as nm
from nmnotebook.description.verdict import judge
from nmnotebook.experiment.chip import groups
from nmnotebook.fitting.apparatus import READOUT
from nmnotebook.fitting.problem import Sharing
from nmnotebook.fitting.trace import traces_of
from nmnotebook.inference.case import case_for
from nmnotebook.inference.result import polished
from nmnotebook.inference.trace_fit import DEFAULT_TIE, form_for
from nmnotebook.support import planted
from nmnotebook.support.planted import counts_of, planted_job, random_jobs
from nmnotebook.support.sweeps import KNOWN_FAULTS, faulty_sweeps


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median time in seconds, and the result."""
    times = []
    for _ in range(repeats):
        start, result = time.perf_counter(), work()
        times.append(time.perf_counter() - start)
    return float(np.median(times)), result


def deviance(job: pd.DataFrame, p1: Any) -> float:
    return 2 * (binom.logpmf(job["ones"], 1024, job["ones"] / 1024) - binom.logpmf(job["ones"], 1024, p1)).sum()


def minima_near_truth(counts: pd.DataFrame, truth: pd.DataFrame) -> pd.Series:
    """The deviance of each job's minimum, started from its true parameters."""
    traces, found = traces_of(nm.read(counts)), {}
    for pair in zip(traces[::2], traces[1::2]):
        job = pair[0].labels["job"]
        form = form_for(nm.StaticTLS, [case_for(judge(trace)) for trace in pair], Sharing(DEFAULT_TIE))
        true = truth.loc[job].to_dict() | dict(zip(READOUT, planted.READOUT))
        found[job] = sum(polished(form, [true, true]).minimum.deviances)
    return pd.Series(found)


def joint_fits() -> None:
    print("Joint tls fits, one core. The best minimum is the least that any method, or a start at the truth, found.")
    table, truth = random_jobs(2496, seed=0)
    counts, jobs, rng = counts_of(table), dict(list(table.groupby("job"))), np.random.default_rng(0)
    seconds, fits = timed(lambda: nm.fit(counts, ["tls"]), 5)
    found = {"nmnotebook": fits.groupby("job")["deviance"].sum()}
    each = {"nmnotebook": seconds / len(jobs)}
    for name, trace, count in [("plain SciPy", peers.scipy_trace, 32), ("plain QuTiP", peers.qutip_trace, 8)]:
        some = list(jobs)[:count]
        seconds, p1 = timed(lambda some=some, trace=trace: [peers.plain_fit(jobs[k], trace, rng) for k in some])
        found[name], each[name] = pd.Series({k: deviance(jobs[k], p) for k, p in zip(some, p1)}), seconds / count
    best = pd.concat([minima_near_truth(counts, truth), *found.values()], axis=1).min(axis=1)
    for name, own in found.items():
        # Least squares stops a little off the likelihood's minimum, so the peers get more slack.
        reached = (own - best[own.index] < (0.1 if name == "nmnotebook" else 3)).sum()
        print(
            f"  {name}: {1000 * each[name]:,.2f} ms a job ({each[name] / each['nmnotebook']:,.0f} times ours); best minimum in {reached} of {len(own)}"
        )


def idle_fits() -> None:
    table, truth = random_jobs(2496, seed=1, nu_zx_khz=0)
    counts = counts_of(table).query("trace == 'reference' and basis != 'Z'")
    ours, fits = timed(lambda: nm.fit(counts, ["markovian"]), 5)
    some = [trace for _, trace in counts.groupby("job")][:48]
    peers.ramsey_xy_khz(some[0])
    theirs, khz = timed(lambda: [peers.ramsey_xy_khz(trace) for trace in some])
    right = [
        (np.abs(found - truth["delta_omega_khz"].to_numpy()[: len(found)]) < 0.5).sum()
        for found in (fits["delta_omega_khz"].to_numpy(), np.array(khz))
    ]
    print("Idle Markovian fits of X and Y, one core. Right means δω within 0.5 kHz.")
    print(f"  nmnotebook: {1000 * ours / len(truth):.2f} ms a trace; right in {right[0]} of {len(truth)}")
    print(
        f"  RamseyXY: {1000 * theirs / len(some):.0f} ms a trace ({theirs / len(some) / ours * len(truth):.0f} times ours); right in {right[1]} of {len(some)}"
    )


def sweeps_with_faults() -> tuple[pd.DataFrame, Any]:
    """And their true frequencies."""
    tables = [faulty_sweeps(KNOWN_FAULTS, qubit, 10, seed=0) for qubit in ("one line", "beat")]
    counts = pd.concat([table.assign(qubit=k) for k, (table, _) in enumerate(tables)], ignore_index=True)
    return counts, np.concatenate([truth["frequency_khz"].sort_index() for _, truth in tables])


def lab_sweeps() -> None:
    counts, true_khz = sweeps_with_faults()
    sweeps = [sweep for _, sweep in counts[counts["basis"] == "X"].groupby(["qubit", "job"])]
    ours, fits = timed(lambda: nm.fit(counts), 3)
    theirs, khz = timed(lambda: [peers.curve_fit_khz(sweep) for sweep in sweeps], 3)
    print("Sweeps with one fault each, half of them beating, one core. Right means the frequency within 1.5%.")
    for name, seconds, found in [
        ("nmnotebook", ours, fits[fits["best"]].sort_values(["qubit", "job"])["frequency_khz"].to_numpy()),
        ("one-line curve_fit of X", theirs, np.array(khz)),
    ]:
        right = (np.abs(found / true_khz - 1) < 0.015).sum()
        print(f"  {name}: {1000 * seconds / len(sweeps):.1f} ms a sweep; right in {right} of {len(sweeps)}")


def three_scans(jobs: int) -> pd.DataFrame:
    """Jobs of a Ramsey trace, an echo and a T1 decay. Slow noise of several shapes keeps any one model from fitting all."""
    rng, tables = np.random.default_rng(0), []
    for job in range(jobs):
        t1_us, echo_us, slow_us = rng.uniform(80, 200), rng.uniform(60, 150), rng.uniform(25, 70)
        frequency_khz, splitting_khz = rng.uniform(60, 120), rng.choice([0, rng.uniform(20, 50)])
        short_us, long_us = np.linspace(0, 80, 81), np.linspace(0, 400, 41)
        envelope = np.exp(-short_us / echo_us - (short_us / slow_us) ** rng.choice([1, 1.5, 2]))
        ramsey = (
            envelope * np.cos(2e-3 * np.pi * frequency_khz * short_us) * np.cos(1e-3 * np.pi * splitting_khz * short_us)
        )
        for sequence, t_us, value in [
            ("ramsey", short_us, ramsey),
            ("echo", long_us, np.exp(-((long_us / echo_us) ** rng.choice([1, 1.3])))),
            ("t1", long_us, 1 - 2 * np.exp(-long_us / t1_us)),
        ]:
            rows = {"job": job, "sequence": sequence, "delay_us": t_us, "shots": 2000, "source": "simulated"}
            tables.append(pd.DataFrame(rows | {"ones": rng.binomial(2000, 0.49 - 0.475 * value)}))
    return pd.concat(tables, ignore_index=True)


def scaling() -> None:
    print("Scaling, one core: the median of three runs.")
    rng, counts = np.random.default_rng(0), counts_of(random_jobs(1200, seed=2)[0])
    tables = {f"{1200 * k:,} jobs": pd.concat([counts.assign(qubit=q) for q in range(k)]) for k in (1, 10)}
    for points in (160, 1600):
        jobs = [
            planted_job(nm.QubitTLS(**planted.TYPICAL).bloch, 2.0, rng, job=str(k), n=range(0, points))
            for k in range(100)
        ]
        tables[f"100 jobs of {points:,} steps"] = counts_of(*jobs).assign(gate_ns=71.1)
    # In turn, so that a change in the machine's speed touches every size alike.
    rounds = [[timed(lambda table=table: nm.fit(table, ["tls"]))[0] for table in tables.values()] for _ in range(3)]
    for (name, table), seconds in zip(tables.items(), np.median(rounds, axis=0)):
        tracemalloc.start()
        nm.fit(table, ["tls"])
        print(
            f"  {name}: {seconds:.2f} s; {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB at most, for a table of {table.memory_usage().sum() / 1e6:.0f} MB"
        )
        tracemalloc.stop()


def command(folder: str, *words: str) -> float:
    """Run a command. Gives the peak of the memory of all its processes together, in MB."""
    process, peak = (
        psutil.Popen(["nmnotebook", *words], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL),
        0,
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
        time.sleep(0.2 if words[0] in ("day", "campaign") else 0.02)
    if process.returncode:
        raise SystemExit(f"nmnotebook {' '.join(words)} failed")
    return peak / 1e6


def tergite_file(folder: str) -> str:
    """A simulated file of the size of Tergite's `ramsey_correction`."""
    import xarray as xr

    rng, dataset = np.random.default_rng(0), xr.Dataset(attrs={"name": "ramsey_correction"})
    delays_s, detunings_hz = np.linspace(4e-9, 2e-6, 32), np.linspace(-2.1e6, 1.9e6, 6)
    for qubit in (f"q{number}" for number in range(16, 26)):
        fringes = np.cos(2 * np.pi * np.outer(delays_s, detunings_hz + rng.uniform(-2e5, 2e5)))
        signal = (fringes * np.exp(-delays_s / 20e-6)[:, None])[..., None] * [0.6, 0.8]
        axes = (f"ramsey_delays{qubit}", f"artificial_detunings{qubit}", "ReIm")
        dataset[f"y{qubit}"] = (axes, signal + rng.normal(0, 0.03, signal.shape), {"qubit": qubit})
        dataset = dataset.assign_coords({axes[0]: delays_s, axes[1]: detunings_hz})
    dataset.to_netcdf(f"{folder}/tergite.hdf5", engine="scipy")
    return "tergite.hdf5"


def qualibrate_run(folder: str) -> str:
    """A simulated Ramsey run of 21 qubits, with 250 delays under each of two detunings."""
    import xarray as xr

    rng, run = np.random.default_rng(0), Path(folder, "2026-03-01", "#1_06a_ramsey_101500")
    run.mkdir(parents=True)
    delays_ns = np.arange(16, 30_000, 120, dtype="int32")
    fringes_khz = np.add.outer(rng.uniform(-100, 100, 21), [-1000, 1000])[:, None]
    signal = np.exp(-delays_ns / 15e3)[:, None] * np.cos(2e-6 * np.pi * fringes_khz * delays_ns[:, None])
    axes = {"qubit": [f"qA{k}" for k in range(21)], "idle_time": delays_ns, "detuning_signs": [-1, 1]}
    state = rng.binomial(200, 0.5 + 0.45 * signal) / 200
    xr.Dataset({"state": (list(axes), state)}, axes).to_netcdf(run / "ds_raw.h5", engine="scipy")
    parameters = {"model": {"num_shots": 200, "frequency_detuning_in_mhz": 1}}
    node = {"metadata": {"name": "06a_ramsey"}, "data": {"parameters": parameters}}
    (run / "node.json").write_text(json.dumps(node))
    return str(run)


CHIP_DAY = ("day", "2022-05-18", "--qubits", "all", "--device", "chip")
COMPILE = str(Path(__file__).with_name("compile_kernels.py"))
EXAMPLE = str(Path(__file__).resolve().parents[1] / "examples" / "ramsey.csv")


def cold_start_s(folder: Path, words: tuple[str, ...], package: str) -> float:
    """With no kept fits. `package` is the folder to import nmnotebook from."""
    shutil.rmtree(folder / "data/chip/2022-05-18/.fits", ignore_errors=True)
    folder.mkdir(exist_ok=True)
    options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": package}, "capture_output": True, "check": True}
    return timed(lambda: subprocess.run(["nmnotebook", *words], **options))[0]


def beside_the_release() -> None:
    with peers.last_release() as release, tempfile.TemporaryDirectory() as folder:
        if release is None:
            return
        print(f"Our time over that of release {peers.RELEASE}, in turns: the median.")
        print(f"  a joint fit: {peers.over_release(counts_of(random_jobs(500, seed=0)[0]), ['tls'], release):.2f}")
        print(f"  a lab's sweep: {peers.over_release(sweeps_with_faults()[0], [], release):.2f}")
        print(f"  a Ramsey trace, an echo and a T1 decay: {peers.over_release(three_scans(12), [], release):.2f}")
        packages = {"ours": str(Path(nm.__file__).parents[1]), "theirs": release}
        for name, words, turns in [
            ("a cold fit of a CSV", ("fit", EXAMPLE), 9),
            ("a stored 156-qubit day", CHIP_DAY, 3),
        ]:
            times = [
                [cold_start_s(Path(folder, whose), words, package) for whose, package in packages.items()]
                for _ in range(1 + turns)
            ]
            ours, theirs = np.transpose(times[1:])  # the first turn compiles, and stores the day
            print(f"  {name}: {np.median(ours / theirs):.2f} ({np.median(ours):.1f} s and {np.median(theirs):.1f} s)")


def commands() -> None:
    print("Whole commands, from a cold start, on all cores.")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        print(
            f"  fit on the example, with an empty cache: {timed(lambda: command(folder, 'fit', EXAMPLE), 5)[0]:.2f} s"
        )
        print(
            f"  compiling every kernel: {timed(lambda: subprocess.run([sys.executable, COMPILE], check=True))[0]:.0f} s"
        )
        print(f"  fit on the example, once compiled: {timed(lambda: command(folder, 'fit', EXAMPLE), 5)[0]:.2f} s")
        command(folder, *CHIP_DAY)
        shutil.rmtree(Path(folder) / "data/chip/2022-05-18/.fits")
        for name, words, repeats in [
            ("a stored 156-qubit day, with its shots and its report", CHIP_DAY, 1),
            ("a new one-qubit day", ("day", "2022-05-01"), 1),
            ("fit on one job's file", ("fit", "data/emulator/2022-05-01/counts_g0-03.csv"), 5),
            ("fit on ten qubits under six detunings, as Tergite saves them", ("fit", tergite_file(folder)), 5),
            ("fit on QUAlibrate's run of 21 qubits, of 500 points each", ("fit", qualibrate_run(folder)), 5),
            ("--help", ("--help",), 5),
            ("an 18-day campaign, with its figures", ("campaign", "2022-05-06", "2022-05-23"), 1),
        ]:
            seconds, mb = timed(lambda words=words: command(folder, *words), repeats)
            print(f"  {name}: {seconds:.2f} s, {mb:.0f} MB")


def sampling() -> None:
    from qiskit import QuantumCircuit

    ghz = QuantumCircuit(12)
    ghz.sx(range(12))
    for qubit in range(11):
        ghz.cz(qubit, qubit + 1)
        ghz.sx(qubit + 1)
    ghz.measure_all()
    device = nm.DeviceModel(dict.fromkeys(range(12), nm.QubitTLS(**planted.TYPICAL, kappa_per_us=0.01)))
    sampler = device.sampler(gate_ns=32, two_qubit_ns=68, seed=0)
    seconds, _ = timed(lambda: sampler.run([ghz], shots=4000).result())
    print(f"4,000 shots of a GHZ circuit on 12 qubits, each with a switching TLS: {seconds:.1f} s")


def maps() -> None:
    from nmnotebook.support.maps import Dip, t1_map

    table = t1_map(np.random.default_rng(0), [Dip(-8, 1.5, 14), Dip(6, 3, 30)], settings=200, delays=100)
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(f"{folder}/map.csv", index=False)
        whole, _ = timed(lambda: command(folder, "fit", "map.csv"), 3)
    print(
        f"A map of 200 settings by 100 delays: nm.defects {timed(lambda: nm.defects(table), 3)[0]:.1f} s, fit {whole:.1f} s"
    )


def growing_folder() -> None:
    rng, delay_us = np.random.default_rng(0), np.linspace(0, 60, 81)
    population = 0.5 - 0.47 * np.exp(-delay_us / 25) * np.cos(2e-3 * np.pi * 150 * delay_us)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "lab").mkdir()
        seconds = []
        for numbers in (range(500), [500]):
            for number in numbers:
                name = f"lab/ramsey_q1_2026-03-01_{number // 60:02}-{number % 60:02}-00.csv"
                scan = pd.DataFrame({"delay_us": delay_us, "shots": 1000, "ones": rng.binomial(1000, population)})
                scan.to_csv(Path(folder, name), index=False)
            seconds.append(timed(lambda: command(folder, "fit", "lab"))[0])
    print(f"A folder of 500 scans: {seconds[0]:.1f} s; again with one more: {seconds[1]:.1f} s")


def submitting() -> None:
    from nmnotebook.support.mock_device import mock_device
    from nmnotebook.support.mock_service import mock_service

    print("Submitting through IBM's client to the mock, as a Heron with rx, from a cold start.")
    heron = mock_device("marrakesh", add_rx=True)
    halves = groups(range(156), [tuple(pair) for pair in heron.configuration["coupling_map"]])
    larger_half = ",".join(map(str, max(halves, key=len)))
    day = ("day", str(dt.date.today()), "--backend", "ibm_test", "--no-wait")
    with mock_service(device=heron, new_status="Queued"):
        for name, words in [
            ("a survey of one qubit", ("--plan", "survey")),
            ("a survey of 156 qubits", ("--plan", "survey", "--qubits", "all")),
            ("one driven job on 92 qubits", ("--angles", "pi", "--qubits", larger_half)),
        ]:
            with tempfile.TemporaryDirectory() as folder:
                seconds, mb = timed(lambda words=words: command(folder, *day, *words))
            print(f"  {name}: {seconds:.1f} s, {mb:.0f} MB")


if __name__ == "__main__":
    print(
        f"{platform.machine()}, {psutil.cpu_count()} cores, Python {platform.python_version()}, NumPy {np.__version__}"
    )
    for part in (
        joint_fits,
        idle_fits,
        lab_sweeps,
        scaling,
        beside_the_release,
        commands,
        sampling,
        maps,
        growing_folder,
        submitting,
    ):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
