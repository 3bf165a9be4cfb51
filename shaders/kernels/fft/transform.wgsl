// A real transform of two lines by one complex FFT, which a team of lanes shares. src/kernels/fft/tables.ts describes
// the tables. The complex lines of a workgroup's teams are interleaved, in workgroup memory or in `work`.
const TEAMS = LANES / TEAM;
var<private> origin: i32;

#if ${work}
fn take(k: i32) -> vec2f {
  let at = 2 * (origin + k * TEAMS);
  return vec2f(work[at], work[at + 1]);
}

fn put(k: i32, z: vec2f) {
  let at = 2 * (origin + k * TEAMS);
  work[at] = z.x;
  work[at + 1] = z.y;
}
#else
var<workgroup> held: array<vec2f, ROOM>;

fn take(k: i32) -> vec2f {
  return held[origin + k * TEAMS];
}

fn put(k: i32, z: vec2f) {
  held[origin + k * TEAMS] = z;
}
#endif

fn meet() {
#if ${ALONE}
#elif ${work}
  storageBarrier();
#else
  workgroupBarrier();
#endif
}

fn fft(member: i32) {
  var span = 1;
  for (var turn = 0; turn < args.passes; turn++) {
    meet();
    let radix = i32(radices[turn]);
    let count = args.n / radix;
    let blocks = count / span;
    for (var b = member; b < count; b += TEAM) {
      // Integer division is slow on most devices. The half keeps this one clear of rounding.
      let block = i32((f32(b) + 0.5) / f32(span));
      let t = b - block * span;
      let k = block * span * radix + t;
      let w = vec2f(roots[2 * t * blocks], roots[2 * t * blocks + 1]);
      switch radix {
        case 8: { radix8(k, span, w); }
        case 5: { radix5(k, span, w); }
        case 4: { radix4(k, span, w); }
        case 3: { radix3(k, span, w); }
        default: { radix2(k, span, w); }
      }
    }
    span *= radix;
  }
  meet();
}

fn readLines(at: i32, pitch: i32, line: i32) -> vec2f {
  return vec2f(source[at + min(line, args.lines - 1) * pitch], source[at + min(line + 1, args.lines - 1) * pitch]);
}

fn writeLines(at: i32, pitch: i32, line: i32, z: vec2f) {
  if (line < args.lines) { result[at + line * pitch] = z.x; }
  if (line + 1 < args.lines) { result[at + (line + 1) * pitch] = z.y; }
}

fn readMode(m: i32, line: i32) -> vec2f {
  return select(vec2f(), readLines(min(m, args.modes - 1) * args.modeStep, args.modePitch, line), m < args.modes);
}

fn writeMode(m: i32, line: i32, z: vec2f) {
  if (m < args.modes) { writeLines(m * args.modeStep, args.modePitch, line, z); }
}

fn turned(j: i32, z: vec2f) -> vec2f {
#if ${TURNED}
  return times(z, vec2f(points[3 * j + 1], points[3 * j + 2]));
#else
  return z;
#endif
}

fn run(i: i32, j: i32, lane: i32) {
  let member = lane / TEAMS;
  let line = 2 * (i * TEAMS + lane % TEAMS);
  origin = lane % TEAMS;
#if ${work}
  origin += i * TEAMS * args.n;
#endif

#if ${INVERSE}
  for (var p = 6 * member; p < 6 * args.pairCount; p += 6 * TEAM) {
    let alpha = vec2f(pairs[p + 4], pairs[p + 5]);
    let first = readMode(i32(pairs[p + 2]), line);
    let second = quarter(readMode(i32(pairs[p + 3]), line));
    put(i32(pairs[p]), times(first - second, alpha));
    put(i32(pairs[p + 1]), times(first + second, vec2f(alpha.x, -alpha.y)));
  }
  fft(member);
  for (var k = member; k < args.n; k += TEAM) {
    writeLines(k * args.pointStep, args.pointPitch, line, turned(k, take(i32(points[3 * k]))));
  }
#else
  for (var k = member; k < args.n; k += TEAM) {
    put(i32(points[3 * k]), turned(k, readLines(k * args.pointStep, args.pointPitch, line)));
  }
  fft(member);
  for (var p = 6 * member; p < 6 * args.pairCount; p += 6 * TEAM) {
    let alpha = vec2f(pairs[p + 4], pairs[p + 5]);
    let low = times(take(i32(pairs[p])), alpha);
    let high = times(take(i32(pairs[p + 1])), vec2f(alpha.x, -alpha.y));
    writeMode(i32(pairs[p + 2]), line, low + high);
    writeMode(i32(pairs[p + 3]), line, quarter(high - low));
  }
#endif
}
