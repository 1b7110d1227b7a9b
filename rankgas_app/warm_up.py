"""Loading the compiled kernels before the first visitor needs them."""

import subprocess
import sys

import numpy as np

import rankgas_core as rg
from rankgas_core.estimation.optimiser import minimise
from rankgas_core.forecasting.places import place_chances
from rankgas_core.model.compiled import is_cold
from rankgas_core.model.race import integrate_race


def warm_up() -> None:
    """The first time, a second process compiles the kernels that are needed last, and leaves them in the cache."""
    helper = None
    if is_cold(integrate_race):
        command = [sys.executable, "-P", "-c", f"import {__spec__.name} as module; module.compile_last_needed()"]
        helper = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    rg.compare(rg.simulate(items=4, periods=8, beta=None), ("static", "adaptive"), penalty=1.0).best.forecast().top(1)
    rg.forecast(rg.simulate(items=4, periods=3, beta=None)).likeliest_podiums(1)
    if helper:
        helper.wait()


def compile_last_needed() -> None:
    zero = np.zeros(1)
    minimise(lambda point, gradient: 0.0, np.ones_like, zero, (zero, zero), tolerance=1.0, budget=1)
    place_chances(np.zeros(2))


if __name__ == "__main__":
    warm_up()
