// Along an axis the modes are 1, cos θ, sin θ, cos 2θ, … A derivative's amplitude in mode m is turns(m) times the
// function's in partner(m).
fn turns(m: i32) -> f32 {
  return f32(select(-(m >> 1u), (m + 1) >> 1u, (m & 1) == 1));
}

fn partner(m: i32) -> i32 {
  return select(max(m - 1, 0), m + 1, (m & 1) == 1);
}

// A mode's wavenumbers, its place, and the places of its partners along x and along y.
struct Mode { kx: f32, ky: f32, here: i32, alongX: i32, alongY: i32 }

fn modeAt(m: i32, q: i32) -> Mode {
  let row = q * args.mx;
  let otherRow = partner(q) * args.mx;
  return Mode(args.unitX * turns(m), args.unitY * turns(q), row + m, row + partner(m), otherRow + m);
}
