"""The `shear-layer` case by a plain Fourier method in NumPy: vorticity, the two-thirds rule, and RK4 with an integrating
factor. Usage: python3 fourier.py POINTS STEPS. It prints JSON: the seconds of stepping, and u and v at (i/32, j/32)."""

import json
import sys
import time

import numpy as np

n, steps = int(sys.argv[1]), int(sys.argv[2])
viscosity, dt = 1e-4, 1.25 / steps

x, y = np.meshgrid(np.arange(n) / n, np.arange(n) / n)
kx, ky = np.meshgrid(2 * np.pi * np.fft.rfftfreq(n, 1 / n), 2 * np.pi * np.fft.fftfreq(n, 1 / n))
kept = np.maximum(abs(kx), abs(ky)) < 2 * np.pi * n / 3
square = kx**2 + ky**2
to_u, to_v = (1j * k / np.where(square > 0, square, 1) for k in (ky, -kx))
# The curl of advection, from u v and v² − u²: four transforms a stage.
from_uv, from_squares = kept * (kx**2 - ky**2), kept * kx * ky
half = np.exp(-viscosity * square * dt / 2)
whole = half * half


def rate(omega):
    u, v = np.fft.irfft2(to_u * omega, (n, n)), np.fft.irfft2(to_v * omega, (n, n))
    return from_uv * np.fft.rfft2(u * v) + from_squares * np.fft.rfft2(v * v - u * u)


u, v = np.tanh(30 * (0.25 - abs(y - 0.5))), 0.05 * np.sin(2 * np.pi * x)
omega = kept * 1j * (kx * np.fft.rfft2(v) - ky * np.fft.rfft2(u))
start = time.perf_counter()
for _ in range(steps):
    a = rate(omega)
    b = rate(half * (omega + dt / 2 * a))
    c = rate(half * omega + dt / 2 * b)
    d = rate(whole * omega + dt * half * c)
    omega = whole * (omega + dt / 6 * a) + dt / 3 * half * (b + c) + dt / 6 * d
seconds = time.perf_counter() - start

at = np.arange(1, 32) / 32
along_x = np.exp(1j * np.outer(kx[0], at)) * np.where(kx[0] > 0, 2, 1)[:, None]
along_y = np.exp(1j * np.outer(at, ky[:, 0]))
u, v = (np.nan_to_num((along_y @ (to * omega) @ along_x).real / n**2).ravel().tolist() for to in (to_u, to_v))
print(json.dumps({"seconds": seconds, "u": u, "v": v}))
