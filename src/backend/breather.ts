const INTERVAL_MS = 25;

/** Hands control to the event loop now and then, so that a long computation does not block timers and signals. */
export class Breather {
  private last = performance.now();

  async breathe(): Promise<void> {
    if (performance.now() - this.last < INTERVAL_MS) return;
    // A message comes back at once, where a timer would be held up for milliseconds.
    const { port1, port2 } = new MessageChannel();
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(0);
    });
    port1.close();
    this.last = performance.now();
  }
}
