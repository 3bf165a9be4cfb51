const INTERVAL_MS = 25;

/** A function to await now and then in a long computation. It yields to the event loop, if that has waited too long. */
export function periodicYield(): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (performance.now() - last < INTERVAL_MS) return;
    // A message comes back at once, where a timer would be held up for milliseconds.
    const { port1, port2 } = new MessageChannel();
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(0);
    });
    port1.close();
    last = performance.now();
  };
}
