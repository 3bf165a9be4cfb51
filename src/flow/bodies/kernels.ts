import anchorShader from "../../../shaders/flow/bodies/anchor.wgsl?raw";
import forms from "../../../shaders/flow/bodies/hold.as.ts?forms";
import holdShader from "../../../shaders/flow/bodies/hold.wgsl?raw";
import pushShader from "../../../shaders/flow/bodies/push.wgsl?raw";
import { defineKernel } from "../../backend/kernel.js";

/**
 * What `fringe` has for each point. The shaders have the same numbers. With a link's coefficient c and share θ, STIFFNESS
 * is Σ c (1/θ − 1). WEST to NORTH are the c of the links whose neighbours are to be taken out.
 */
export const FRINGE = { STIFFNESS: 0, MOBILITY: 1, WEST: 2, EAST: 3, SOUTH: 4, NORTH: 5, RECORD: 6 } as const;

/**
 * Turns what the empty box gives for one component w into what the bodies allow. `points` has the i and j of the held
 * points, then of the idle ones, then of the fringe. `delta` holds inside × w + δ, where δ is a stage's change.
 *
 *   held:    δ = given − w, and on a coarse grid + anchor
 *   idle:    δ = 0
 *   fringe:  δ = (δ + weight B) / (1 + weight (stiffness + Σ c)),   B = given − stiffness w − Σ c w[neighbour]
 *
 * With weight = ν span, that is the surface's share of the viscous term, taken implicitly. If RATE, δ is a rate of change,
 * the weight is ν, and `speeding` has the rate of the surface's velocity: δ = speeding + mobility (δ + ν B − speeding).
 */
export const holdKernel = defineKernel({
  name: "hold",
  fields: { points: "in", fringe: "in", given: "in?", speeding: "in?", anchors: "in?", w: "in", delta: "inout" },
  scalars: {
    nx: "i32",
    ny: "i32",
    held: "i32",
    solid: "i32",
    count: "i32",
    weight: "f32",
    inside: "f32",
    RATE: "flag",
  },
  shader: holdShader,
  threads: ({ count }) => [count, 1],
  traffic: ({ count }, { fringe, given, anchors }) =>
    5 * count + fringe.length + (given?.length ?? 0) + (anchors?.length ?? 0),
  cpu({ points, fringe, given, speeding, anchors, w, delta }, scalars) {
    const { nx, ny, held, solid, count, weight, inside, RATE } = scalars;
    for (let m = 0; m < count; m++) {
      const i = points[2 * m];
      const j = points[2 * m + 1];
      const k = j * nx + i;
      const value = given.length > 0 ? given[m] : 0;
      const rate = speeding.length > 0 ? speeding[m] : 0;
      let change = 0;
      if (m < held) {
        const anchor = anchors.length > 0 ? anchors[m] : 0;
        change = RATE ? rate : value + anchor - w[k];
      } else if (m >= solid) {
        const record = FRINGE.RECORD * (m - solid);
        const stiffness = fringe[record + FRINGE.STIFFNESS];
        const [west, east, south, north] = fringe.subarray(record + FRINGE.WEST, record + FRINGE.RECORD);
        const alongX = west * w[j * nx + ((i + nx - 1) % nx)] + east * w[j * nx + ((i + 1) % nx)];
        const alongY = south * w[((j + ny - 1) % ny) * nx + i] + north * w[((j + 1) % ny) * nx + i];
        const whole = delta[k] - inside * w[k] + weight * (value - stiffness * w[k] - alongX - alongY);
        if (RATE) change = rate + fringe[record + FRINGE.MOBILITY] * (whole - rate);
        else change = whole / (1 + weight * (stiffness + west + east + south + north));
      }
      delta[k] = inside * w[k] + change;
    }
  },
  wasm: ({ count }) => ({ form: forms.hold, items: count }),
});

/** For each held point: anchor = w − given. */
export const anchorKernel = defineKernel({
  name: "anchor",
  fields: { points: "in", given: "in?", w: "in", anchors: "out" },
  scalars: { nx: "i32", held: "i32" },
  shader: anchorShader,
  threads: ({ held }) => [held, 1],
  traffic: ({ held }) => 5 * held,
  cpu({ points, given, w, anchors }, { nx, held }) {
    for (let m = 0; m < held; m++) {
      const k = points[2 * m + 1] * nx + points[2 * m];
      anchors[m] = w[k] - (given.length > 0 ? given[m] : 0);
    }
  },
});

/** For each held point: push = gain (given − w) + momentum × push, and w += push. */
export const pushKernel = defineKernel({
  name: "push",
  fields: { points: "in", given: "in?", w: "inout", pushes: "inout" },
  scalars: { nx: "i32", held: "i32", gain: "f32", momentum: "f32" },
  shader: pushShader,
  threads: ({ held }) => [held, 1],
  traffic: ({ held }) => 7 * held,
  cpu({ points, given, w, pushes }, { nx, held, gain, momentum }) {
    for (let m = 0; m < held; m++) {
      const k = points[2 * m + 1] * nx + points[2 * m];
      pushes[m] = gain * ((given.length > 0 ? given[m] : 0) - w[k]) + (momentum > 0 ? momentum * pushes[m] : 0);
      w[k] += pushes[m];
    }
  },
});
