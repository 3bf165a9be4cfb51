import { all, at, type Field, get, type Pair, put, spread } from "../simd.as";

/** The rate at point k, whose neighbours lie `west`, `east`, `south` and `north` values away. */
function rate<T>(
  k: i32,
  west: i32,
  east: i32,
  south: i32,
  north: i32,
  u: Field,
  v: Field,
  g: Field,
  source: Field,
  spreadX: T,
  spreadY: T,
  TERMS: i32,
): T {
  const centre = get<T>(u, k);
  const alongX = get<T>(u, k + west) - centre + (get<T>(u, k + east) - centre);
  const alongY = get<T>(u, k + south) - centre + (get<T>(u, k + north) - centre);
  const reactant = get<T>(v, k);
  let reaction = all<T>(0);
  for (let m = TERMS - 1; m >= 0; m--) reaction = reaction * reactant + spread<T>(g, m);
  const sum = spreadX * alongX + spreadY * alongY - reaction;
  return source ? sum + get<T>(source, k) : sum;
}

export function reaction(
  first: i32,
  end: i32,
  u: Field,
  g: Field,
  reactant: Field,
  source: Field,
  result: Field,
  nx: i32,
  ny: i32,
  perX: f64,
  perY: f64,
  scale: f64,
  viscosity: f64,
  TERMS: i32,
  GIVEN_SIDES: i32,
  WALLS_X: bool,
  WALLS_Y: bool,
): void {
  const v = reactant ? reactant : u;
  const x = viscosity * perX * perX;
  const y = viscosity * perY * perY;
  const bothX = all<Pair>(x);
  const bothY = all<Pair>(y);
  const both = all<Pair>(scale);
  const beyondX = WALLS_X ? 1 : nx - 1;
  const beyondY = WALLS_Y ? nx : (ny - 1) * nx;
  for (let j = first; j < end; j++) {
    const row = j * nx;
    const last = row + nx - 1;
    if ((j === 0 && GIVEN_SIDES & 4) || (j === ny - 1 && GIVEN_SIDES & 8)) {
      memory.fill(at(result, row), 0, (nx as usize) << 3);
      continue;
    }
    const south = j === 0 ? beyondY : -nx;
    const north = j === ny - 1 ? -beyondY : nx;
    let k = row + 1;
    for (; k + 1 < last; k += 2) {
      put<Pair>(result, k, both * rate<Pair>(k, -1, 1, south, north, u, v, g, source, bothX, bothY, TERMS));
    }
    for (; k <= last; k++) {
      const east = k === last ? -beyondX : 1;
      put<f64>(result, k, scale * rate<f64>(k, -1, east, south, north, u, v, g, source, x, y, TERMS));
    }
    put<f64>(result, row, scale * rate<f64>(row, beyondX, 1, south, north, u, v, g, source, x, y, TERMS));
    if (GIVEN_SIDES & 1) put<f64>(result, row, 0);
    if (GIVEN_SIDES & 2) put<f64>(result, last, 0);
  }
}
