"""Writes the files beside it, which hold what NumPy itself saves. Run it on x86, for its long double."""
import numpy as np

x, y = np.linspace(0, 8, 9), np.linspace(0, 4, 5)
u = x + 10 * y[:, None]
types = "f2 f4 f8 f16 i1 i2 i4 i8 u1 u2 u4 u8".split()
scale = {"f": -0.25, "i": -1, "u": 5}
arrays = {order + t: (scale[t[0]] * u).astype(order + t) for t in types for order in "<>"}
np.savez_compressed("types.npz", **arrays, bool=u > 20, complex=u + 0j, fortran=np.asfortranarray(u))
np.savez("plain.npz", v=-u, u=u)
np.savez_compressed("unnamed.npz", u)
X, Y = np.meshgrid(np.linspace(0, 8, 6), y[::-1], indexing="ij")
np.savez_compressed("mesh.npz", X=X, Y=Y, U=X + 10 * Y)
np.savez_compressed("part.npz", x=x / 2, y=y, u=u)
