"""Solves Air3D with hj_reachability. Usage: air3d.py POINTS HORIZON f32|f64 RESULT.npy

Prints the library versions and the seconds that the solve took, compilation excluded, as JSON.
"""

import json
import math
import sys
import time
from importlib.metadata import version

import jax
import numpy as np


def main(points: int, horizon: float, precision: str, result: str) -> None:
    jax.config.update("jax_enable_x64", precision == "f64")
    # Its constants take their precision when it is imported.
    import hj_reachability as hj

    domain = hj.sets.Box(np.array([-6.0, -10.0, 0.0]), np.array([20.0, 10.0, 2 * math.pi]))
    grid = hj.Grid.from_lattice_parameters_and_boundary_conditions(
        domain, (points,) * 3, periodic_dims=2
    )
    target = jax.numpy.hypot(grid.states[..., 0], grid.states[..., 1]) - 5
    settings = hj.SolverSettings.with_accuracy(
        "very_high", hamiltonian_postprocessor=hj.solver.backwards_reachable_tube
    )
    game = hj.systems.Air3d()

    def timed(until: float) -> float:
        start = time.perf_counter()
        values = hj.step(settings, game, grid, 0.0, target, -until, progress_bar=False)
        values.block_until_ready()
        seconds = time.perf_counter() - start
        np.save(result, np.asarray(values))
        return seconds

    timed(1e-6)
    versions = f"hj_reachability {version('hj_reachability')} on JAX {version('jax')}"
    print(json.dumps({"seconds": timed(horizon), "versions": versions}))


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]), sys.argv[3], sys.argv[4])
