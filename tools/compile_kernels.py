"""Compile every kernel into the cache, so that the tests and the benchmark do not each decide whether to."""

import numpy as np

import nmnotebook as nm
from nmnotebook.analysis.switching import switching_in
from nmnotebook.kernels.compiled import POLICY
from nmnotebook.support.examples import ramsey_counts
from nmnotebook.support.switches import simulated_evidence

POLICY.is_compiling = True
noisy = ramsey_counts("X")
nm.fit(ramsey_counts("XYZ"))
switching_in(simulated_evidence(10.0, np.random.default_rng(0)))
nm.fit_trace(noisy.delay_us, np.asarray(noisy.ones) + 50 * np.sin(noisy.delay_us / 3) ** 3)
