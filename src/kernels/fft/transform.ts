import type { Backend } from "../../backend/backend.js";
import type { Field, Operation } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import { transformKernel } from "./kernel.js";
import type { Lines, LineTransform } from "./lines.js";
import { isSmooth, PAIR, tablesOf, type Waves } from "./tables.js";

/** A lane alone takes about 4 n turns of its loops, and llvmpipe allows 65,535. */
const LONGEST_ALONE = 8192;

/** How a workgroup is laid out. Barriers are cheap on a GPU, and very slow on a software adapter. */
function teamsOf({ kind, adapter, limits }: Backend, n: number): { lanes: number; TEAM: number; ROOM: number } {
  if (kind === "cpu") return { lanes: 1, TEAM: 1, ROOM: n };
  if (adapter.software && n <= LONGEST_ALONE) return { lanes: 8, TEAM: 1, ROOM: 0 };
  // About a butterfly of eight a lane. Three sizes of workgroup memory, at 8 bytes a value, keep the variants few.
  const ROOM = [1024, 2048, 4096].find((room) => n <= room && 8 * room <= limits.workgroupBytes) ?? 0;
  return { lanes: 128, TEAM: n <= 256 ? 32 : 128, ROOM };
}

/** The size of the field in which a transform of these lines works: 0 if it needs none. */
export function workLength(backend: Backend, { n, lines }: Pick<Lines, "n" | "lines">): number {
  const { lanes, TEAM, ROOM } = teamsOf(backend, n);
  const together = (2 * lanes) / TEAM;
  return ROOM > 0 ? 0 : n * together * Math.ceil(lines / together);
}

/** A transform by the FFT, for lengths made of 2, 3 and 5. */
export class FastTransform implements LineTransform {
  private readonly directions = new Map<boolean, (source: Field, result: Field) => Operation>();

  /** `work` must hold `workLength` values, and may serve others between runs. */
  constructor(
    private readonly space: Workspace,
    private readonly waves: Waves,
    private readonly lines: Lines,
    private readonly work: Field | undefined,
  ) {
    if (!isSmooth(lines.n)) throw new Error(`The FFT takes products of 2, 3 and 5, not ${lines.n}`);
  }

  forward(points: Field, modes: Field): Operation {
    return this.binder(false)(points, modes);
  }

  inverse(modes: Field, points: Field): Operation {
    return this.binder(true)(modes, points);
  }

  /** A direction's tables are made once, when it is first bound. */
  private binder(INVERSE: boolean): (source: Field, result: Field) => Operation {
    const known = this.directions.get(INVERSE);
    if (known) return known;
    const { space, lines } = this;
    const { radices, roots, points, pairs, turned } = tablesOf(this.waves, lines.n, INVERSE);
    const { lanes, TEAM, ROOM } = teamsOf(space.backend, lines.n);
    const tables = {
      radices: space.table([...radices, 1]),
      roots: space.table(roots),
      points: space.table(points),
      pairs: space.table(pairs),
      work: ROOM > 0 ? undefined : this.work,
    };
    const counts = { passes: radices.length, pairCount: pairs.length / PAIR };
    const scalars = { ...lines, ...counts, INVERSE, TURNED: turned, TEAM, ROOM, ALONE: TEAM === 1 };
    const bind = (source: Field, result: Field): Operation =>
      space.bind(transformKernel(lanes), { ...tables, source, result }, scalars);
    this.directions.set(INVERSE, bind);
    return bind;
  }
}
