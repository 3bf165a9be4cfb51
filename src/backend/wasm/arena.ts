const PAGE_BYTES = 2 ** 16;
const LINE_BYTES = 64;
/** Compiled forms assume that the first KiB is not used, so that address 0 can stand for no field. */
const RESERVED_BYTES = 1024;
/** Lines between blocks. Fields of 2ⁿ bytes would otherwise all fall in the same sets of the cache. */
const GAP_BYTES = 5 * LINE_BYTES;
/** The least that the memory grows by. */
const GROWTH_PAGES = 256;

const [MOST_BYTES, LEAST_BYTES] = [2 ** 32, 2 ** 28];

/** A shared memory reserves its addresses at once, and phones and 32-bit systems may refuse so many. */
function reserve(bytes: number): { memory: WebAssembly.Memory; bytes: number } {
  try {
    return { memory: new WebAssembly.Memory({ initial: 1, maximum: bytes / PAGE_BYTES, shared: true }), bytes };
  } catch (error) {
    if (!(error instanceof RangeError) || bytes <= LEAST_BYTES) throw error;
    return reserve(bytes / 2);
  }
}

const blockBytes = (length: number): number => LINE_BYTES * Math.ceil((8 * length) / LINE_BYTES) + GAP_BYTES;

/**
 * Hands out arrays in one WebAssembly memory. That is always a shared one, which a page may make even where it may not
 * send it to a worker: when a shared memory grows, the arrays in it stay valid.
 */
export class Arena {
  readonly memory: WebAssembly.Memory;
  /** The most that it can grow to. */
  readonly bytes: number;
  /** Free stretches in the order of their addresses. None touches another. */
  private readonly free: { start: number; end: number }[];
  private readonly arrays = new WeakSet<Float64Array>();
  /** Beyond this address nothing has been written yet, so the system has given it no pages. */
  private touched = RESERVED_BYTES;

  constructor(most = MOST_BYTES) {
    ({ memory: this.memory, bytes: this.bytes } = reserve(most));
    this.free = [{ start: RESERVED_BYTES, end: this.bytes }];
  }

  /** An array of zeros, or nothing if there is no room. */
  allocate(length: number): Float64Array | undefined {
    const bytes = blockBytes(length);
    const stretch = this.free.find(({ start, end }) => end - start >= bytes);
    if (!stretch || !this.reach(stretch.start + bytes)) return undefined;
    const array = new Float64Array(this.memory.buffer, stretch.start, length);
    array.fill(0, 0, Math.max(0, (this.touched - stretch.start) / 8));
    stretch.start += bytes;
    this.touched = Math.max(this.touched, stretch.start);
    this.arrays.add(array);
    return array;
  }

  holds(array: Float64Array): boolean {
    return this.arrays.has(array);
  }

  release(array: Float64Array): void {
    if (!this.arrays.delete(array)) return;
    const { free } = this;
    const stretch = { start: array.byteOffset, end: array.byteOffset + blockBytes(array.length) };
    // The last stretch always ends where the memory does, so there is a next one.
    const next = free.findIndex(({ start }) => start >= stretch.end);
    if (free[next].start === stretch.end) free[next].start = stretch.start;
    else free.splice(next, 0, stretch);
    if (free[next - 1]?.end === stretch.start) free[next - 1].end = free.splice(next, 1)[0].end;
  }

  private reach(address: number): boolean {
    const pages = this.memory.buffer.byteLength / PAGE_BYTES;
    const missing = Math.ceil(address / PAGE_BYTES) - pages;
    try {
      if (missing > 0) this.memory.grow(Math.min(Math.max(missing, GROWTH_PAGES), this.bytes / PAGE_BYTES - pages));
      return true;
    } catch {
      return false;
    }
  }
}
