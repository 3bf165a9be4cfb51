// Two solves by cyclic reduction in one dispatch, such as those of u and v on a staggered grid.
import pairShader from "../../shaders/banded/pair.wgsl?raw";
import tileShader from "../../shaders/banded/tile.wgsl?raw";
import { defineKernel, type Field, type Operation, type Scalars } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import { type TilePlan, tileKernel } from "./tiles.js";

/** A solve of one field whose lines each fit in a tile. */
export interface WholeLines {
  readonly fields: { readonly factors: Field; readonly u: Field; readonly sumU?: Field };
  readonly plan: TilePlan;
}

const SCALARS = {
  ...tileKernel.scalars,
  groups: "i32",
  nodes2: "i32",
  lines2: "i32",
  step2: "i32",
  pitch2: "i32",
  hole2: "i32",
  nodeStride2: "i32",
  lineStride2: "i32",
} as const;
const OWN = ["nodes", "lines", "step", "pitch", "hole", "nodeStride", "lineStride"] as const;

function secondOf(scalars: Scalars<typeof SCALARS>): TilePlan {
  return { ...scalars, ...Object.fromEntries(OWN.map((name) => [name, scalars[`${name}2`]])), span: scalars.nodes2 };
}

const pairKernel = defineKernel({
  name: "cyclic reduction",
  fields: { ...tileKernel.fields, factors2: "in", u2: "inout", sumU2: "inout?" },
  scalars: SCALARS,
  shader: pairShader + tileShader,
  lanes: tileKernel.lanes,
  threads: (scalars) => [scalars.groups + tileKernel.threads(secondOf(scalars))[0], 1],
  traffic: (scalars, fields) =>
    [scalars, secondOf(scalars)].reduce((sum, plan) => sum + (tileKernel.traffic?.(plan, fields) ?? 0), 0),
  cpu(fields, scalars) {
    tileKernel.cpu(fields, scalars);
    tileKernel.cpu({ ...fields, factors: fields.factors2, u: fields.u2, sumU: fields.sumU2 }, secondOf(scalars));
  },
});

/** Both solves as one operation, if they are of one kind. */
export function bindPair(space: Workspace, first: WholeLines, second: WholeLines): Operation | undefined {
  if (first.plan.size !== second.plan.size || !first.fields.sumU !== !second.fields.sumU) return undefined;
  const { factors: factors2, u: u2, sumU: sumU2 } = second.fields;
  const [wide, room] = [Math.min(first.plan.wide, second.plan.wide), Math.max(first.plan.room, second.plan.room)];
  const plan = { ...first.plan, wide, room };
  const others = Object.fromEntries(OWN.map((name) => [`${name}2`, second.plan[name]]));
  const scalars = { ...plan, ...others, groups: tileKernel.threads(plan)[0] } as Scalars<typeof SCALARS>;
  return space.bind(pairKernel, { ...first.fields, factors2, u2, sumU2 }, scalars);
}
