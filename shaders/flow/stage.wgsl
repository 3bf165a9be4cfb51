// One stage at one point; src/flow/tendency.ts has the formula. previous[k] holds N′.
fn stage(k: i32, w: f32, force: f32, laplacian: f32, gradient: f32) -> f32 {
  let diffusion = args.viscosity * laplacian;
  let terms = force - args.drag * w + args.inside * diffusion;
  var change = args.gamma * terms + args.span * ((1.0 - args.inside) * diffusion - gradient);
  if (RECALL) { change += args.zeta * previous[k]; }
  if (KEEP) { previous[k] = terms; }
  return args.inside * w + change;
}
