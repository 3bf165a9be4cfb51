// result = base + formula(i, j), where `formula` is generated from a case's expression.
// The built-in sin, cos and atan2 may be off by 5e-4, and pow is undefined for a negative base: these replace them.

const PI = 3.14159265358979;

// sin(x + shift π), by its Taylor series on [-π/2, π/2]. π is split so that the first product is exact.
fn sine(x: f32, shift: f32) -> f32 {
  let turns = round(x / PI + shift);
  let r = fma(shift - turns, 9.67653589793e-4, fma(shift - turns, 3.140625, x));
  let s = r * r;
  let series = 1.0 - s / 6.0 * (1.0 - s / 20.0 * (1.0 - s / 42.0 * (1.0 - s / 72.0 * (1.0 - s / 110.0))));
  return select(r, -r, fract(0.5 * turns) != 0.0) * series;
}

// atan2(y, x), polished by one Newton step.
fn angle(y: f32, x: f32) -> f32 {
  if (x == 0.0) { return sign(y) * 0.5 * PI; }
  if (y == 0.0) { return select(0.0, PI, x < 0.0); }
  let guess = atan2(y, x);
  let s = sine(guess, 0.0);
  let c = sine(guess, 0.5);
  return guess + (y * c - x * s) / (x * c + y * s);
}

fn power(value: f32, exponent: f32) -> f32 {
  if (exponent != round(exponent) || abs(exponent) > 1e6) {
    return select(pow(value, exponent), 0.0, value == 0.0 && exponent > 0.0);
  }
  var product = 1.0;
  var square = value;
  for (var n = i32(abs(exponent)); n > 0; n >>= 1) {
    if ((n & 1) == 1) { product *= square; }
    square *= square;
  }
  return select(product, 1.0 / product, exponent < 0.0);
}

fn run(i: i32, j: i32) {
  var value = formula(i, j);
#if ${base}
  value += base[j * args.nx + i];
#endif
  result[j * args.nx + i] = value;
}
