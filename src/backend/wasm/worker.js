// What each thread of a team does (team.ts). It is loaded as text, and ends in the call that starts it.
function work({ memory, control, layout, thread, threads }) {
  const { LINE, FORM, ITEMS, CHUNK, SIZE, SCRATCH, STRIDE, GROWN, BLOCK, PENDING, WAITING, FAILED } = layout;
  const { SEATS, SIGNAL, ASLEEP, READY, LEFT, CHUNKS, SPIN_MS, STOP } = layout;
  const words = new Int32Array(memory.buffer, control, SEATS + 2 * LINE * threads);
  const seat = SEATS + 2 * LINE * thread;
  const entries = new Map();
  let grown = 0;

  // A busy thread takes no messages, so a form comes through the memory: two lengths, its name, and its module.
  function entryAt(address) {
    if (!entries.has(address)) {
      const [letters, length] = new Int32Array(memory.buffer, address, 2);
      const name = String.fromCharCode(...new Uint8Array(memory.buffer, address + 8, letters));
      const module = new WebAssembly.Module(new Uint8Array(memory.buffer, address + 8 + letters, length).slice());
      entries.set(address, new WebAssembly.Instance(module, { env: { memory } }).exports[name]);
    }
    return entries.get(address);
  }

  // The job cannot end, and so cannot change, while this thread holds one of its chunks.
  function runChunk(owner, left) {
    try {
      if (grown !== words[GROWN]) memory.grow(0);
      grown = words[GROWN];
      const first = (CHUNKS * (owner + 1) - left) * words[CHUNK];
      const end = Math.min(first + words[CHUNK], words[ITEMS]);
      const scratch = (words[SCRATCH] + thread * words[STRIDE]) | 0;
      if (first < end) entryAt(words[FORM] >>> 0)(words[BLOCK], scratch, first, end);
    } catch {
      Atomics.store(words, FAILED, 1);
    }
    if (Atomics.sub(words, PENDING, 1) === 1 && Atomics.load(words, WAITING)) Atomics.notify(words, PENDING);
  }

  function nextSignal(seen) {
    const deadline = performance.now() + SPIN_MS;
    do {
      for (let k = 0; k < 200; k++) if (Atomics.load(words, seat + SIGNAL) !== seen) return;
    } while (performance.now() < deadline);
    Atomics.store(words, seat + ASLEEP, 1);
    Atomics.wait(words, seat + SIGNAL, seen);
    Atomics.store(words, seat + ASLEEP, 0);
  }

  Atomics.store(words, seat + READY, 1);
  for (let signal = 0; signal !== STOP; signal = Atomics.load(words, seat + SIGNAL)) {
    // Its own share first, which is likely in its cache, and then what the others have left.
    for (let k = 0, size = Atomics.load(words, SIZE); k < size; k++) {
      const owner = (thread + k) % size;
      const counter = SEATS + 2 * LINE * owner + LEFT;
      while (Atomics.load(words, counter) > 0) {
        const left = Atomics.sub(words, counter, 1);
        if (left > 0) runChunk(owner, left);
      }
    }
    nextSignal(signal);
  }
}

if (globalThis.importScripts) {
  globalThis.onmessage = ({ data }) => {
    work(data);
    globalThis.close();
  };
} else import("node:worker_threads").then(({ workerData }) => work(workerData));
