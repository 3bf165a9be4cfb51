/** Lets a loop sleep until it is needed. */
export class Alarm {
  private wake: (() => void) | undefined;

  /** Resolves at the next `ring`; if `animating`, at the next animation frame at the latest. */
  sleep(animating: boolean): Promise<void> {
    return new Promise((resolve) => {
      const request = animating ? requestAnimationFrame(() => resolve()) : 0;
      this.wake = () => {
        cancelAnimationFrame(request);
        resolve();
      };
    });
  }

  ring(): void {
    this.wake?.();
  }
}
