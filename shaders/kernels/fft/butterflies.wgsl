// Small Fourier transforms, in place, on the entries k, k + span, … of a line that `take` and `put` reach. Entry q is
// first multiplied by w^q.
fn times(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

// −i a.
fn quarter(a: vec2f) -> vec2f {
  return vec2f(a.y, -a.x);
}

fn four(a: vec2f, b: vec2f, c: vec2f, d: vec2f) -> mat4x2f {
  return mat4x2f((a + c) + (b + d), (a - c) + quarter(b - d), (a + c) - (b + d), (a - c) - quarter(b - d));
}

fn radix2(k: i32, span: i32, w: vec2f) {
  let a = take(k);
  let b = times(take(k + span), w);
  put(k, a + b);
  put(k + span, a - b);
}

fn radix3(k: i32, span: i32, w: vec2f) {
  let a = take(k);
  let b = times(take(k + span), w);
  let c = times(take(k + 2 * span), times(w, w));
  let even = a - 0.5 * (b + c);
  let odd = 0.8660254037844386 * quarter(b - c);
  put(k, a + b + c);
  put(k + span, even + odd);
  put(k + 2 * span, even - odd);
}

fn radix4(k: i32, span: i32, w: vec2f) {
  let w2 = times(w, w);
  let z = four(take(k), times(take(k + span), w), times(take(k + 2 * span), w2), times(take(k + 3 * span), times(w, w2)));
  put(k, z[0]);
  put(k + span, z[1]);
  put(k + 2 * span, z[2]);
  put(k + 3 * span, z[3]);
}

fn radix5(k: i32, span: i32, w: vec2f) {
  // The cosines and the sines of 72° and 144°.
  const C = vec2f(0.30901699437494745, -0.8090169943749475);
  const S = vec2f(0.9510565162951535, 0.5877852522924731);
  let w2 = times(w, w);
  let a = take(k);
  let b = times(take(k + span), w);
  let c = times(take(k + 2 * span), w2);
  let d = times(take(k + 3 * span), times(w, w2));
  let e = times(take(k + 4 * span), times(w2, w2));
  let even1 = a + C.x * (b + e) + C.y * (c + d);
  let even2 = a + C.y * (b + e) + C.x * (c + d);
  let odd1 = quarter(S.x * (b - e) + S.y * (c - d));
  let odd2 = quarter(S.y * (b - e) - S.x * (c - d));
  put(k, a + (b + e) + (c + d));
  put(k + span, even1 + odd1);
  put(k + 2 * span, even2 + odd2);
  put(k + 3 * span, even2 - odd2);
  put(k + 4 * span, even1 - odd1);
}

// The transform of every other entry of eight, from k on, with entry 2q multiplied by w2^q.
fn everyOther(k: i32, span: i32, w2: vec2f) -> mat4x2f {
  let w4 = times(w2, w2);
  let last = times(take(k + 6 * span), times(w2, w4));
  return four(take(k), times(take(k + 2 * span), w2), times(take(k + 4 * span), w4), last);
}

fn join(k: i32, distance: i32, even: vec2f, odd: vec2f) {
  put(k, even + odd);
  put(k + distance, even - odd);
}

fn radix8(k: i32, span: i32, w: vec2f) {
  let even = everyOther(k, span, times(w, w));
  let odd = everyOther(k + span, span, times(w, w));
  let eighth = 0.7071067811865476 * (w + quarter(w));
  join(k, 4 * span, even[0], times(odd[0], w));
  join(k + span, 4 * span, even[1], times(odd[1], eighth));
  join(k + 2 * span, 4 * span, even[2], times(odd[2], quarter(w)));
  join(k + 3 * span, 4 * span, even[3], times(odd[3], quarter(eighth)));
}
