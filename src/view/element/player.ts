import type { Case } from "../../case/schema/index.js";
import { DeviceError, InputError, messageOf } from "../../errors.js";
import type { CycleRecord } from "../../simulation/driver.js";
import { factsOf } from "../render/facts.js";
import { Alarm } from "./alarm.js";
import { DeviceClaim } from "./device.js";
import type { Pace } from "./pacer.js";
import { Screen } from "./screen.js";
import { Session } from "./session.js";
import { readBackend, readCase, readPositive } from "./settings.js";
import type { Shell } from "./shell.js";
import { WorkerClaim } from "./worker.js";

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
  private readonly claims = { device: new DeviceClaim((cause) => this.onLost(cause)), worker: new WorkerClaim() };
  private stop = new AbortController();
  /** Sessions follow one another: each waits until the last has freed its memory. */
  private life: Promise<void> = Promise.resolve();
  private losses: number[] = [];
  private pace: Partial<Pace> = {};
  private stale = { picture: true, settings: true };
  /** Whether the case has changed under a `live` element. */
  private mustSteer = false;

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
    this.life = this.life.then(() => {
      for (const claim of Object.values(this.claims)) claim.release();
    });
  }

  /** Takes a changed case into the run, if there is one that can take it. Of several calls, the last one counts. */
  steer(): void {
    if (!this.session) this.start();
    else this.mustSteer = true;
    this.alarm.ring();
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
    this.mustSteer = false;
    this.alarm.ring();
    return this.stop.signal;
  }

  private async run(signal: AbortSignal, onLoad: () => void): Promise<void> {
    let session: Session | undefined;
    try {
      signal.throwIfAborted();
      const { host } = this;
      session = await Session.open(readCase(host.case, host), readBackend(host), this.claims);
      signal.throwIfAborted();
      this.session = session;
      this.refresh(true);
      const screen = new Screen(this.host, this.shell, session, signal);
      await this.present(screen, "load");
      onLoad();
      await this.loop(screen);
    } catch (error) {
      if (error instanceof DeviceError && !signal.aborted) await new Promise((wake) => setTimeout(wake, LOSS_NEWS_MS));
      if (signal.aborted) return;
      this.session = undefined;
      this.shell.show(undefined);
      this.report(error);
      throw error;
    } finally {
      await session?.dispose();
    }
  }

  private async loop(screen: Screen): Promise<void> {
    const { session, signal } = screen;
    const isRunning = (): boolean => !this.paused && this.shell.visible;
    while (!signal.aborted) {
      await this.alarm.sleep(isRunning() || this.mustSteer || (this.stale.picture && this.shell.visible));
      signal.throwIfAborted();
      if (this.mustSteer) await this.follow(screen);
      if (this.stale.settings) await this.present(screen);
      const outcome = isRunning() ? await this.advance(session, signal) : "early";
      // A frame that a pause has overtaken is held back, so that `time` stands still from the call on.
      const isNew = outcome === "failed" || outcome === "ended" || (outcome === "moved" && !this.paused);
      if (isNew || (this.stale.picture && this.shell.visible)) await this.present(screen);
      if (outcome !== "ended" || signal.aborted) continue;
      if (this.host.hasAttribute("loop") && !this.paused) this.start();
      else this.setPaused(true);
      this.emit("ended");
    }
  }

  /** A change that is refused leaves the run as it was. */
  private async follow(screen: Screen): Promise<void> {
    const { session, signal } = screen;
    this.mustSteer = false;
    try {
      if (!(await session.follow(readCase(this.host.case, this.host)))) this.start();
    } catch (error) {
      if (signal.aborted || error instanceof DeviceError) throw error;
      return this.report(error);
    }
    signal.throwIfAborted();
    this.stale.settings = true;
    await this.present(screen, "update");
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

  private async present(screen: Screen, event?: "load" | "update"): Promise<void> {
    const { simulation, cycles } = screen.session;
    const { settings } = this.stale;
    this.stale = { picture: false, settings: false };
    if (settings) this.applySettings(screen);
    await screen.draw();
    this.time = simulation.time;
    this.inform();
    if (event) this.emit(event);
    this.emit("frame", { time: simulation.time, steps: simulation.steps, cycles: cycles.splice(0) } satisfies Frame);
  }

  /** An attribute that is refused leaves the picture as it was. */
  private applySettings(screen: Screen): void {
    try {
      this.pace = { speed: readPositive(this.host, "speed"), batch: readPositive(this.host, "batch") };
      screen.readAttributes();
      this.error = undefined;
    } catch (error) {
      this.report(error);
    }
  }

  private inform(): void {
    const { session, error } = this;
    const hasRecovered = this.losses.some((at) => performance.now() - at < RECOVERY_NOTICE_MS);
    const recovery = hasRecovered ? "The GPU device was lost, so the simulation has started again." : undefined;
    const notices = [recovery, ...(session?.notices ?? [])];
    this.shell.say(error?.message ?? notices.filter(Boolean).join(" "), error !== undefined);
  }

  /** Starts again, unless that has been tried too often. */
  private onLost(cause: string): void {
    const isOnDevice = this.session
      ? factsOf(this.session.simulation).backend.kind === "gpu"
      : !(this.error instanceof InputError);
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
