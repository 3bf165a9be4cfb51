// (u, v) = (fromU, fromV) − ∇φ, or without those (u, v) −= ∇φ, wherever the velocity is not given.
// Also p += scale φ. φ is 0 beyond an open side.

// The change of the component along `axis`, at a node of that axis and a centre of the other.
fn gradient(axis: i32, node: i32, centre: i32) -> f32 {
  let count = cells()[axis];
  let row = clamp(centre - WALLS[1 - axis], 0, cells()[1 - axis] - 1);
  let start = row * select(1, args.nx, axis == 0);
  let stride = select(args.nx, 1, axis == 0);
  let low = select(0.0, phi[start + onLine(axis, node - 1, count) * stride], WALLS[axis] == 0 || node > 0);
  let high = select(0.0, phi[start + onLine(axis, node, count) * stride], node < count);
  return (high - low) * metric(axis, node, PER_NODE) * metric(1 - axis, centre, FOLLOWS);
}

fn run(i: i32, j: i32) {
  let nodes = cells() + WALLS;
  let centres = nodes + WALLS;
#if ${fromU}
  if (i < nodes.x && j < centres.y) { u[face(0, i, j)] = fromU[face(0, i, j)] - gradient(0, i, j); }
  if (j < nodes.y && i < centres.x) { v[face(1, j, i)] = fromV[face(1, j, i)] - gradient(1, j, i); }
#else
  if (i < nodes.x && j < centres.y) { u[face(0, i, j)] -= gradient(0, i, j); }
  if (j < nodes.y && i < centres.x) { v[face(1, j, i)] -= gradient(1, j, i); }
#endif
#if ${p}
  if (i < args.nx && j < args.ny) { p[j * args.nx + i] += args.scale * phi[j * args.nx + i]; }
#endif
}
