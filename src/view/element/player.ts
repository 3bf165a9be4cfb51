import type { Case } from "../../case/schema/index.js";
import { DeviceError, InputError, messageOf } from "../../errors.js";
import type { CycleRecord } from "../../simulation/driver.js";
import { Alarm } from "./alarm.js";
import { DeviceClaim } from "./device.js";
import { titleOf } from "./labels.js";
import type { Pace } from "./pacer.js";
import { Session } from "./session.js";
import { readBackend, readCase, readOptions, readPositive } from "./settings.js";
import type { Shell } from "./shell.js";

/** The detail of a `frame` event. */
export interface Frame {
  readonly time: number;
  readonly steps: number;
  /** The cycles since the frame before. */
  readonly cycles: readonly CycleRecord[];
}

/** A device that fails more often than this is given up on. */
const [MOST_LOSSES, LOSS_WINDOW_MS] = [2, 60_000];
/** A call on a lost device may fail this long before the loss itself is announced. */
const LOSS_NEWS_MS = 200;
/** How long the word of a recovery stays up. */
const RECOVERY_NOTICE_MS = 8000;

/** The life of an element while it is in a page: it opens sessions, runs their frames, and recovers from failures. */
export class Player {
  session: Session | undefined;
  paused = true;
  time = 0;
  error: Error | undefined;
  /** Settles with the first frame of the latest start. */
  ready: Promise<void> = Promise.resolve();
  private readonly alarm = new Alarm();
  private readonly claim = new DeviceClaim((cause) => this.onLost(cause));
  private stop = new AbortController();
  /** Sessions follow one another: each waits until the last has freed its memory. */
  private life: Promise<void> = Promise.resolve();
  private losses: number[] = [];
  private pace: Partial<Pace> = {};
  private stale = { picture: true, settings: true };
  private labelling = false;

  constructor(
    private readonly host: HTMLElement & { readonly case: string | Case },
    private readonly shell: Shell,
  ) {}

  /** Starts the case from t = 0. Of several calls in a row, only the last one allocates. */
  start(): void {
    const signal = this.halt();
    this.error = undefined;
    const ready: Promise<void> = new Promise<void>((resolve, reject) => {
      this.life = this.life.then(() => this.run(signal, resolve)).then(resolve, reject);
    }).then(() => (this.ready === ready ? undefined : this.ready));
    ready.catch(() => {});
    this.ready = ready;
  }

  /** Frees everything. */
  close(): void {
    this.halt();
    this.shell.show(undefined);
    this.life = this.life.then(() => this.claim.release());
  }

  /** Asks for a frame, with the attributes read anew if `settings`. */
  refresh(settings = false): void {
    this.stale = { picture: true, settings: settings || this.stale.settings };
    this.alarm.ring();
  }

  setPaused(paused: boolean): void {
    if (paused === this.paused) return;
    this.paused = paused;
    this.shell.button.textContent = paused ? "Play" : "Pause";
    this.alarm.ring();
    this.emit(paused ? "pause" : "play");
  }

  private halt(): AbortSignal {
    this.stop.abort();
    this.stop = new AbortController();
    this.session = undefined;
    this.time = 0;
    this.alarm.ring();
    return this.stop.signal;
  }

  private async run(signal: AbortSignal, onLoad: () => void): Promise<void> {
    let session: Session | undefined;
    try {
      signal.throwIfAborted();
      const { host } = this;
      session = await Session.open(readCase(host.case, host), readBackend(host), this.claim);
      signal.throwIfAborted();
      this.session = session;
      this.refresh(true);
      await this.present(session, signal, "load");
      onLoad();
      await this.loop(session, signal);
    } catch (error) {
      if (error instanceof DeviceError && !signal.aborted) await new Promise((wake) => setTimeout(wake, LOSS_NEWS_MS));
      if (signal.aborted) return;
      this.session = undefined;
      this.shell.show(undefined);
      this.report(error);
      throw error;
    } finally {
      // The page may have a call of its own under way on the simulation.
      await session?.engine.advanceTo(session.engine.time, { signal: AbortSignal.abort() }).catch(() => {});
      session?.dispose();
    }
  }

  private async loop(session: Session, signal: AbortSignal): Promise<void> {
    const isRunning = (): boolean => !this.paused && this.shell.visible;
    while (!signal.aborted) {
      await this.alarm.sleep(isRunning() || (this.stale.picture && this.shell.visible));
      signal.throwIfAborted();
      if (this.stale.settings) await this.present(session, signal);
      const outcome = isRunning() ? await this.advance(session, signal) : "early";
      // A frame that a pause has overtaken is held back, so that `time` stands still from the call on.
      const isNew = outcome === "failed" || outcome === "ended" || (outcome === "moved" && !this.paused);
      if (isNew || (this.stale.picture && this.shell.visible)) await this.present(session, signal);
      if (outcome !== "ended" || signal.aborted) continue;
      if (this.host.hasAttribute("loop") && !this.paused) this.start();
      else this.setPaused(true);
      this.emit("ended");
    }
  }

  /** After a blow-up the last good state stays on show. */
  private advance(session: Session, signal: AbortSignal): Promise<"early" | "moved" | "ended" | "failed"> {
    return session.advance(this.pace, signal).catch((error) => {
      if (signal.aborted || error instanceof DeviceError) throw error;
      this.setPaused(true);
      this.report(error);
      return "failed";
    });
  }

  private async present(session: Session, signal: AbortSignal, event?: "load"): Promise<void> {
    const { shell } = this;
    const { engine, renderer, canvas } = session;
    if (this.stale.settings) this.applySettings(session);
    this.stale = { picture: false, settings: false };
    shell.fit(canvas);
    await renderer.draw();
    signal.throwIfAborted();
    shell.show(canvas, `${titleOf(renderer.options.field)}: ${engine.case.title ?? engine.case.equation}`);
    this.time = engine.time;
    this.label(session);
    this.inform();
    if (event) this.emit(event);
    this.emit("frame", { time: engine.time, steps: engine.steps, cycles: session.cycles.splice(0) } satisfies Frame);
  }

  /** An attribute that is refused leaves the picture as it was. */
  private applySettings({ renderer }: Session): void {
    try {
      this.pace = { speed: readPositive(this.host, "speed"), batch: readPositive(this.host, "batch") };
      renderer.set(readOptions(this.host));
      this.error = undefined;
    } catch (error) {
      this.report(error);
    }
  }

  /** One reading of the colour bar is under way at a time, and no frame waits for it. */
  private label({ renderer }: Session): void {
    if (this.shell.legend.hidden || this.labelling) return;
    const [time, options] = [this.time, renderer.options];
    this.labelling = true;
    renderer
      .legend()
      .then(
        (legend) => this.shell.label(legend),
        // A failure of the device shows in the next frame.
        () => {},
      )
      .then(() => {
        this.labelling = false;
        const { session } = this;
        if (session && (time !== this.time || options !== session.renderer.options)) this.label(session);
      });
  }

  private inform(): void {
    const { session, error } = this;
    const hasRecovered = this.losses.some((at) => performance.now() - at < RECOVERY_NOTICE_MS);
    const recovery = hasRecovered ? "The GPU device was lost, so the simulation has started again." : undefined;
    const notices = [recovery, session?.notice, ...(session?.engine.notices ?? [])];
    this.shell.say(error?.message ?? notices.filter(Boolean).join(" "), error !== undefined);
  }

  /** Starts again, unless that has been tried too often. */
  private onLost(cause: string): void {
    const isOnDevice = this.session ? this.session.engine.backend.kind === "gpu" : !(this.error instanceof InputError);
    if (!isOnDevice) return;
    const now = performance.now();
    this.losses = [...this.losses.filter((at) => now - at < LOSS_WINDOW_MS), now];
    if (this.losses.length <= MOST_LOSSES) this.start();
    else {
      this.close();
      this.report(new DeviceError(`The GPU device keeps being lost (${cause}). Try a smaller grid, or backend="cpu".`));
    }
  }

  private report(cause: unknown): void {
    const error = cause instanceof Error ? cause : new Error(messageOf(cause));
    this.error = error;
    this.inform();
    this.host.dispatchEvent(
      Object.assign(new CustomEvent("error", { detail: error }), { error, message: error.message }),
    );
  }

  private emit(type: string, detail?: Frame): void {
    this.host.dispatchEvent(new CustomEvent(type, { detail }));
  }
}
