"""The `shear-layer` case in Dedalus 3, by its stream function, with the three-halves rule.
Usage: python dedalus_layer.py MODES STEPS [SCHEME]. It prints JSON as fourier.py does."""

import json
import logging
import sys
import time

import dedalus.public as d3
import numpy as np

logging.disable(logging.INFO)
n, steps = int(sys.argv[1]), int(sys.argv[2])
scheme = getattr(d3, sys.argv[3] if len(sys.argv) > 3 else "RK443")

coords = d3.CartesianCoordinates("x", "y")
dist = d3.Distributor(coords, dtype=np.float64)
bases = [d3.RealFourier(coords[name], size=n, bounds=(0, 1), dealias=3 / 2) for name in "xy"]
psi, u0, v0 = (dist.Field(bases=bases) for _ in range(3))
tau = dist.Field()
nu = 1e-4


def dx(f):
    return d3.Differentiate(f, coords["x"])


def dy(f):
    return d3.Differentiate(f, coords["y"])


x, y = dist.local_grids(*bases, scales=3 / 2)
for field, values in ((u0, np.tanh(30 * (0.25 - abs(y - 0.5)))), (v0, 0.05 * np.sin(2 * np.pi * x))):
    field.change_scales(3 / 2)
    field["g"] = values
first = d3.LBVP([psi, tau], namespace=locals())
first.add_equation("lap(psi) + tau = dy(u0) - dx(v0)")
first.add_equation("integ(psi) = 0")
first.build_solver().solve()

u, v = dy(psi), -dx(psi)
uv, squares = u * v, v * v - u * u
problem = d3.IVP([psi, tau], namespace=locals())
problem.add_equation("dt(lap(psi)) - nu * lap(lap(psi)) + tau = dx(dx(uv)) - dy(dy(uv)) + dx(dy(squares))")
problem.add_equation("integ(psi) = 0")
solver = problem.build_solver(scheme)
# The first step factorises the matrices, which is left out of the time.
solver.step(1.25 / steps)
start = time.perf_counter()
for _ in range(steps - 1):
    solver.step(1.25 / steps)
seconds = time.perf_counter() - start


def sampled(operator):
    field = operator.evaluate()
    field.change_scales(32 * -(-n // 32) / n)
    stride = field["g"].shape[0] // 32
    return np.nan_to_num(field["g"][stride::stride, stride::stride].T).ravel().tolist()


print(json.dumps({"seconds": seconds, "u": sampled(u), "v": sampled(v)}))
