// One or two right-hand sides, read and written as a pair.
fn load(at: i32) -> vec2f {
#if ${v}
  return vec2f(u[at], v[at]);
#else
  return vec2f(u[at], 0.0);
#endif
}

fn store(at: i32, value: vec2f) {
  u[at] = value.x;
#if ${v}
  v[at] = value.y;
#endif
}

fn add(at: i32, value: vec2f) {
#if ${sumU}
  sumU[at] += value.x;
#endif
#if ${sumV}
  sumV[at] += value.y;
#endif
}
