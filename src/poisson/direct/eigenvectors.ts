// The modes of an axis that has no FFT. A chain's eigenvectors take O(n²) work, where a general routine takes O(n³).

import type { Basis } from "../../kernels/fft/product.js";
import type { CellAxis } from "../solver.js";
import { type Chain, chainOf } from "./chain.js";

interface Mode {
  /** Δ vector = −eigenvalue vector, and Σ width vector² = 1. */
  readonly eigenvalue: number;
  readonly vector: Float64Array;
}

/** A link in series with `rest`, the conductance of all that lies behind it. The pivot, their sum, is kept from 0. */
function pivotOf(link: number, rest: number): number {
  return link + rest || link * Number.EPSILON;
}

/** How many eigenvalues are under λ: the negative pivots of the chain with −λ width added to every leak. */
function countBelow({ widths, links, leaks }: Chain, lambda: number): number {
  let count = 0;
  for (let j = 0, behind = 0; j < widths.length; j++) {
    const rest = behind + leaks[j] - lambda * widths[j];
    const pivot = pivotOf(links[j], rest);
    if (pivot < 0) count++;
    behind = (links[j] * rest) / pivot;
  }
  return count;
}

/**
 * A step of inverse iteration by a twisted factorisation. The chain is eliminated from both ends, and the vector grows
 * outwards from the cell where the two leave least. The eigenvalue returned is its Rayleigh quotient.
 */
function modeNear({ widths, links, leaks }: Chain, lambda: number, [below, above]: Float64Array[]): Mode {
  const n = widths.length;
  for (let j = 1, k = n - 2; j < n; j++, k--) {
    const low = below[j - 1] + leaks[j - 1] - lambda * widths[j - 1];
    const high = above[k + 1] + leaks[k + 1] - lambda * widths[k + 1];
    below[j] = (links[j - 1] * low) / pivotOf(links[j - 1], low);
    above[k] = (links[k] * high) / pivotOf(links[k], high);
  }
  const left = (j: number): number => (below[j] + above[j] + leaks[j]) / widths[j] - lambda;
  let twist = 0;
  for (let j = 1; j < n; j++) if (Math.abs(left(j)) < Math.abs(left(twist))) twist = j;
  const vector = new Float64Array(n);
  vector[twist] = 1;
  for (let j = twist - 1; j >= 0; j--) {
    vector[j] = (vector[j + 1] * links[j]) / pivotOf(links[j], below[j] + leaks[j] - lambda * widths[j]);
  }
  for (let j = twist + 1; j < n; j++) {
    vector[j] = (vector[j - 1] * links[j - 1]) / pivotOf(links[j - 1], above[j] + leaks[j] - lambda * widths[j]);
  }
  let squares = 0;
  for (let j = 0; j < n; j++) squares += widths[j] * vector[j] * vector[j];
  for (let j = 0, scale = 1 / Math.sqrt(squares); j < n; j++) vector[j] *= scale;
  return { eigenvalue: lambda + (left(twist) * widths[twist]) / squares, vector };
}

/** Bisection stops at this relative width. Each Rayleigh quotient then at least squares the error. */
const BRACKET = 1e-9;

/** All modes of a chain whose last link is 0, the longest wave first. */
function modesOf(chain: Chain): Mode[] {
  const { widths, links, leaks } = chain;
  const room = [0, 1].map(() => new Float64Array(widths.length));
  const isClosed = leaks.every((leak) => leak === 0);
  const modes = isClosed && widths.length > 0 ? [modeNear(chain, 0, room)] : [];
  const bisect = (low: number, high: number, count: number): void => {
    if (count <= modes.length) return;
    const middle = (low + high) / 2;
    if (high - low < BRACKET * high) {
      modes.push(modeNear(chain, modeNear(chain, middle, room).eigenvalue, room));
      return;
    }
    bisect(low, middle, countBelow(chain, middle));
    bisect(middle, high, count);
  };
  const bound = widths.reduce(
    (most, width, j) => Math.max(most, (2 * (links[j] + (links[j - 1] ?? 0)) + leaks[j]) / width),
    0,
  );
  bisect(0, 1.01 * bound, widths.length);
  return modes;
}

/** The first half of a symmetric chain, for the modes that are even about its middle, or odd. */
function halfOf({ widths, links, leaks }: Chain, isOdd: boolean): Chain {
  const n = widths.length;
  const count = isOdd ? Math.floor(n / 2) : Math.ceil(n / 2);
  const half = { widths: widths.slice(0, count), links: links.slice(0, count), leaks: leaks.slice(0, count) };
  // An even mode has no slope on a mirror, and an odd one is 0 there. A periodic axis has a second mirror at its ends.
  if (isOdd) {
    half.leaks[0] += 2 * links[n - 1];
    half.leaks[count - 1] += (n % 2 === 0 ? 2 : 1) * links[count - 1];
  } else if (n % 2 === 1) {
    half.widths[count - 1] /= 2;
    half.leaks[count - 1] /= 2;
  }
  half.links[count - 1] = 0;
  return half;
}

/** Stretching is symmetric, so an axis is its own mirror image if its ends are alike. */
export function isSymmetric({ open }: CellAxis): boolean {
  return open[0] === open[1];
}

/** A wave too short for the wide cells dies away among them. From here on it counts as 0, which the product skips. */
const NEGLIGIBLE = 1e-15;

/** The eigenvectors of the second difference along an axis, and for each the λ of Δx = −λ x. */
export function eigenbasisOf(cells: CellAxis): { basis: Basis; eigenvalues: number[] } {
  const chain = chainOf(cells);
  const folded = isSymmetric(cells);
  const modes = (folded ? [halfOf(chain, false), halfOf(chain, true)] : [chain]).flatMap(modesOf);
  // Modes have a mean square of 1, so that amplitudes do not depend on the unit of length.
  const { length } = cells.axis;
  const scale = Math.sqrt(folded ? length / 2 : length);
  const value = (m: number, j: number): number => {
    const exact = j < modes[m].vector.length ? scale * modes[m].vector[j] : 0;
    return Math.abs(exact) > NEGLIGIBLE ? exact : 0;
  };
  return {
    basis: { folded, value, share: (m, j) => (value(m, j) * chain.widths[j]) / length },
    eigenvalues: modes.map(({ eigenvalue }) => eigenvalue),
  };
}
