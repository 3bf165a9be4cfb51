// Draws a field that lies on the corners of the cells: flat, as a lit surface, or in 1D as a curve. A `place` runs from
// (0, 0) to (1, 1) over the domain. src/view/render/canvas-painter.ts draws the same without a device.
struct Scene {
  camera: mat4x4f,
  // The domain's width and height, and the surface's, in the same units.
  proportions: vec3f,
  lineWidth: f32,
  points: vec2i,
  stretch: vec2f,
  lines: f32,
  eddyLines: f32,
  eddyShare: f32,
  margin: f32,
  // The places at the first and the last corner of `bodies`.
  window: vec4f,
  // Each is (low, high, least, greatest).
  range: vec4f,
  streamRange: vec4f,
}

@group(0) @binding(0) var<uniform> scene: Scene;
@group(0) @binding(1) var<storage, read> values: array<f32>;
@group(0) @binding(2) var<storage, read> stream: array<f32>;
@group(0) @binding(3) var colours: texture_2d<f32>;
@group(0) @binding(4) var bodies: texture_2d<f32>;

struct Vertex {
  @builtin(position) position: vec4f,
  @location(0) place: vec2f,
}

fn share(value: f32) -> f32 {
  return saturate((value - scene.range.x) / (scene.range.y - scene.range.x));
}

@vertex fn rectangle(@builtin(vertex_index) k: u32) -> Vertex {
  let place = vec2f(vec2u(k & 1u, k >> 1u));
  return Vertex(scene.camera * vec4f(place, 0.0, 1.0), place);
}

// Compatibility mode has no storage buffers in a vertex shader, so the values come as a vertex buffer.
@vertex fn relief(@builtin(vertex_index) k: u32, @location(0) value: f32) -> Vertex {
  let even = 2.0 * vec2f(vec2i(i32(k) % scene.points.x, i32(k) / scene.points.x)) / vec2f(scene.points - 1) - 1.0;
  let place = (1.0 + tanh(scene.stretch * even) / tanh(scene.stretch)) / 2.0;
  return Vertex(scene.camera * vec4f(place, share(value), 1.0), place);
}

// The value and the stream function at a place, interpolated bilinearly.
fn sample(place: vec2f) -> vec2f {
  let even = atanh((2.0 * saturate(place) - 1.0) * tanh(scene.stretch)) / scene.stretch;
  // An unstretched axis skips the map, whose functions are only good to a few digits.
  let at = select(saturate(place), (even + 1.0) / 2.0, scene.stretch > vec2f(0.1)) * vec2f(scene.points - 1);
  let cell = max(min(vec2i(at), scene.points - 2), vec2i());
  let part = at - vec2f(cell);
  let k = cell.y * scene.points.x + cell.x;
  let above = k + min(1, scene.points.y - 1) * scene.points.x;
  let lower = mix(vec2f(values[k], stream[k]), vec2f(values[k + 1], stream[k + 1]), part.x);
  let upper = mix(vec2f(values[above], stream[above]), vec2f(values[above + 1], stream[above + 1]), part.x);
  return mix(lower, upper, part.y);
}

fn colourOf(value: f32) -> vec3f {
  return textureLoad(colours, vec2i(i32(share(value) * 255.0 + 0.5), 0), 0).rgb;
}

// How much of a pixel a line covers, `offset` away from it in a quantity that changes by `slope` a pixel.
fn coverage(offset: f32, slope: f32, width: f32) -> f32 {
  return saturate(width / 2.0 + 0.5 - abs(offset) / max(slope, 1e-9));
}

fn shade(place: vec2f) -> vec3f {
  let both = sample(place);
  let colour = colourOf(both.x);
  let psi = both.y / max(1e-30, max(-scene.streamRange.z, scene.streamRange.w));
  let level = scene.lines * psi + scene.eddyLines * sign(psi) * log(1.0 + abs(psi) / scene.eddyShare);
  let slope = length(vec2f(dpdx(level), dpdy(level)));
  let ink = coverage(fract(level) - 0.5, slope, scene.lineWidth) * saturate(1.5 - 4.0 * slope * scene.lineWidth);
  let isLight = dot(colour, vec3f(0.3, 0.6, 0.1)) > 0.5;
  let size = vec2i(textureDimensions(bodies));
  let pixel = vec2i(vec2f(size) * (place - scene.window.xy) / (scene.window.zw - scene.window.xy));
  let body = textureLoad(bodies, clamp(pixel, vec2i(), size - 1), 0);
  return mix(mix(colour, vec3f(select(1.0, 0.0, isLight)), 0.45 * ink), body.rgb, body.a);
}

@fragment fn picture(in: Vertex) -> @location(0) vec4f {
  return vec4f(shade(in.place), 1.0);
}

@fragment fn surface(in: Vertex) -> @location(0) vec4f {
  let h = 1.0 / vec2f(scene.points - 1);
  let rise = vec2f(
    share(sample(in.place + vec2f(h.x, 0.0)).x) - share(sample(in.place - vec2f(h.x, 0.0)).x),
    share(sample(in.place + vec2f(0.0, h.y)).x) - share(sample(in.place - vec2f(0.0, h.y)).x),
  );
  let normal = normalize(vec3f(-rise * scene.proportions.z / (2.0 * h * scene.proportions.xy), 1.0));
  let light = dot(normal, normalize(vec3f(-0.4, -0.5, 0.8)));
  return vec4f(shade(in.place) * (0.66 + 0.36 * light), 1.0);
}

@fragment fn curve(in: Vertex) -> @location(0) vec4f {
  let value = sample(vec2f(in.place.x, 0.0)).x;
  let above = in.place.y - mix(scene.margin, 1.0 - scene.margin, share(value));
  let ink = coverage(above, length(vec2f(dpdx(above), dpdy(above))), 2.0 * scene.lineWidth);
  return mix(select(vec4f(colourOf(value), 1.0), vec4f(), above > 0.0), vec4f(0.5, 0.55, 0.6, 1.0), ink);
}
