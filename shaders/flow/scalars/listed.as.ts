// The kernel of src/flow/scalars/kernels/listed.ts. An item is an entry.
import { at, type Field, get, put } from "../../simd.as";

const HEAD: i32 = 4;
const TERM: i32 = 5;
const SURFACE: i32 = 2;

function indexAt(digits: Field): i32 {
  return (4096 * get<f64>(digits, 0) + get<f64>(digits, 1)) as i32;
}

function product(term: Field, values: Field, speed: f64, conducts: bool): f64 {
  const weight = speed * get<f64>(term, speed > 0 ? 2 : 3) + (conducts ? get<f64>(term, 4) : 0);
  return weight * get<f64>(values, indexAt(term));
}

export function listed(
  first: i32,
  end: i32,
  list: Field,
  given: Field,
  c: Field,
  u: Field,
  v: Field,
  fluxX: Field,
  fluxY: Field,
  passed: Field,
  count: i32,
  terms: i32,
  share: f64,
  CONDUCTS: bool,
): void {
  for (let entry = first; entry < end; entry++) {
    const head = at(list, entry * (HEAD + TERM * (1 + terms)));
    const point = indexAt(head);
    const axis = get<f64>(head, 2) as i32;
    const flux = axis === 0 ? fluxX : fluxY;
    const speed = u !== 0 && axis !== SURFACE ? get<f64>(axis === 0 ? u : v, point) : 0;
    let sum = get<f64>(head, 3) > 0 ? get<f64>(flux, point) : 0;
    sum += product(at(head, HEAD), given, speed, CONDUCTS);
    for (let m = 1; m <= terms; m++) sum += product(at(head, HEAD + TERM * m), c, speed, CONDUCTS);
    if (axis !== SURFACE) put<f64>(flux, point, sum);
    put<f64>(passed, entry, sum);
    put<f64>(passed, count + entry, get<f64>(passed, count + entry) + share * sum);
  }
}
