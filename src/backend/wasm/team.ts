import { DeviceError } from "../../errors.js";
import type { Form } from "../kernel.js";
import type { Arena } from "./arena.js";
import { bytesOf, type Entry, instantiate, MOST_PARAMETERS } from "./forms.js";
import workerSource from "./worker.js?raw";

/** Runs the script `source` on a new thread that keeps nothing alive, and gives it `data`. */
export type Spawn = (source: string, data: unknown, onError: (error: unknown) => void) => void;

/** A form as a team runs it: its entry on this thread, and where the others find its module. */
export interface Task {
  readonly entry: Entry;
  readonly address: number;
}

/** Words in a cache line. What different threads write lies in different lines. */
const LINE = 16;
// The job, which only the first thread writes.
const [FORM, ITEMS, CHUNK, SIZE, SCRATCH, STRIDE, GROWN, BLOCK] = [0, 1, 2, 3, 4, 5, 6, 7];
// Chunks not yet finished, whether the first thread sleeps on that count, and whether a chunk failed.
const [PENDING, WAITING, FAILED] = [LINE, LINE + 1, LINE + 2];
// Each thread's seat has two lines: one to call it, and one with the chunks left of its share.
const [SEATS, SIGNAL, ASLEEP, READY, LEFT] = [2 * LINE, 0, 1, 2, LINE];
const STOP = -1;
/** Chunks in a thread's share. Threads that finish early take over those of one that is late, or has no core. */
const CHUNKS = 4;
/** How long a thread spins before it sleeps: longer than the host's work between two kernels of a step. */
const SPIN_MS = 0.1;
const JOB = { FORM, ITEMS, CHUNK, SIZE, SCRATCH, STRIDE, GROWN, BLOCK, PENDING, WAITING, FAILED };
const layout = { ...JOB, LINE, SEATS, SIGNAL, ASLEEP, READY, LEFT, CHUNKS, SPIN_MS, STOP };

const seatOf = (thread: number): number => SEATS + 2 * LINE * thread;

function dismiss(words: Int32Array): void {
  for (let seat = seatOf(1); seat < words.length; seat += 2 * LINE) {
    Atomics.store(words, seat + SIGNAL, STOP);
    Atomics.notify(words, seat + SIGNAL);
  }
}

/** Ends the threads of a backend that was dropped without `dispose`. */
const abandoned = new FinalizationRegistry(dismiss);

/** This thread and its workers, which share out the items of one form at a time. */
export class Team {
  /** The arguments of the next `run`. */
  readonly block: Float64Array;
  private readonly words: Int32Array;
  private readonly tasks = new Map<Form, Task>();
  private scratch: Float64Array | undefined;
  private hired = 1;
  private signal = 0;
  /** A page's own thread may not sleep. */
  private readonly maySleep = !("document" in globalThis);

  constructor(
    private readonly arena: Arena,
    readonly threads: number,
    private readonly spawn: (source: string, data: unknown) => void,
  ) {
    const [block, control] = [arena.allocate(MOST_PARAMETERS), arena.allocate(seatOf(threads) / 2)];
    if (!block || !control) throw new RangeError("out of memory");
    this.block = block;
    this.words = new Int32Array(control.buffer, control.byteOffset, seatOf(threads));
    this.words[BLOCK] = block.byteOffset;
    abandoned.register(this, this.words);
  }

  /** Threads that have started, this one included. */
  get ready(): number {
    let ready = 1;
    for (let thread = 1; thread < this.hired; thread++) ready += Atomics.load(this.words, seatOf(thread) + READY);
    return ready;
  }

  /** Makes a form ready, with `scratch` values for each thread. Gives nothing if the memory has no room for that. */
  prepare(form: Form, scratch: number): Task | undefined {
    const { arena, words } = this;
    const stride = 64 * Math.ceil(scratch / 8 + 1);
    if (stride > words[STRIDE]) {
      const larger = arena.allocate((this.threads * stride) / 8);
      if (!larger) return undefined;
      if (this.scratch) arena.release(this.scratch);
      [this.scratch, words[SCRATCH], words[STRIDE]] = [larger, larger.byteOffset, stride];
    }
    const task = this.tasks.get(form) ?? this.publish(form);
    if (task) this.tasks.set(form, task);
    // Whatever a form touches was allocated before this call, and the workers must see the memory at that size.
    words[GROWN] = arena.memory.buffer.byteLength / 2 ** 16;
    return task;
  }

  /** Starts workers until there are `size` threads. Nothing waits for them: until they come, others do their share. */
  hire(size: number): void {
    const { arena, words, threads } = this;
    for (; this.hired < size; this.hired++) {
      this.spawn(workerSource, {
        memory: arena.memory,
        control: words.byteOffset,
        layout,
        thread: this.hired,
        threads,
      });
    }
  }

  /** Runs a form over all its items, on at most `wanted` threads, and returns when they are done. */
  run({ entry, address }: Task, items: number, wanted: number): void {
    const { words } = this;
    const size = Math.min(wanted, this.hired);
    if (size === 1) {
      entry(words[BLOCK], words[SCRATCH], 0, items);
      return;
    }
    const chunk = Math.ceil(items / (CHUNKS * size));
    words[FORM] = address;
    words[ITEMS] = items;
    words[CHUNK] = chunk;
    words[SIZE] = size;
    words[PENDING] = CHUNKS * size;
    this.call(size);
    for (let owner = 0; owner < size; owner++) {
      const counter = seatOf(owner) + LEFT;
      for (let left = Atomics.sub(words, counter, 1); left > 0; left = Atomics.sub(words, counter, 1)) {
        const first = (CHUNKS * (owner + 1) - left) * chunk;
        try {
          if (first < items) entry(words[BLOCK], words[SCRATCH], first, Math.min(first + chunk, items));
        } catch {
          Atomics.store(words, FAILED, 1);
        }
        Atomics.sub(words, PENDING, 1);
      }
    }
    this.join();
  }

  dispose(): void {
    this.hired = 1;
    dismiss(this.words);
  }

  private publish(form: Form): Task | undefined {
    const name = Array.from(form.name, (letter) => letter.charCodeAt(0));
    const module = bytesOf(form.source);
    const room = this.arena.allocate(1 + Math.ceil((name.length + module.length) / 8));
    if (!room) return undefined;
    const { buffer, byteOffset: address } = room;
    new Int32Array(buffer, address, 2).set([name.length, module.length]);
    new Uint8Array(buffer, address + 8, name.length).set(name);
    new Uint8Array(buffer, address + 8 + name.length, module.length).set(module);
    return { entry: instantiate(form.source, this.arena.memory)[form.name], address };
  }

  private call(size: number): void {
    const { words } = this;
    this.signal = (this.signal + 1) % 2 ** 30;
    for (let thread = size - 1; thread >= 0; thread--) Atomics.store(words, seatOf(thread) + LEFT, CHUNKS);
    for (let thread = 1; thread < size; thread++) {
      const seat = seatOf(thread);
      Atomics.store(words, seat + SIGNAL, this.signal);
      if (Atomics.exchange(words, seat + ASLEEP, 0)) Atomics.notify(words, seat + SIGNAL);
    }
  }

  /** Waits for the chunks that workers hold. By sleeping, it offers its core to a worker that has lost its own. */
  private join(): void {
    const { words } = this;
    let deadline = 0;
    for (let turn = 1; ; turn++) {
      const pending = Atomics.load(words, PENDING);
      if (pending === 0) break;
      if (turn % 200 > 0 || !this.maySleep) continue;
      deadline ||= performance.now() + SPIN_MS;
      if (performance.now() < deadline) continue;
      Atomics.store(words, WAITING, 1);
      Atomics.wait(words, PENDING, pending);
      Atomics.store(words, WAITING, 0);
    }
    if (words[FAILED]) throw new DeviceError('A kernel failed on one of the threads. Try the "reference" backend.');
  }
}
