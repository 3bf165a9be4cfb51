import { InputError } from "../../errors.js";
import { factsOf } from "../render/facts.js";
import type { RenderOptions } from "../render/options.js";
import type { Legend } from "../render/renderer.js";
import { rulersOf } from "./axes.js";
import { titleOf } from "./labels.js";
import type { Session } from "./session.js";
import { readCamera, readOptions } from "./settings.js";
import type { Shell } from "./shell.js";
import { Tracers } from "./tracers.js";

/** Shows a session in a shell, until `signal` aborts: its picture, and the axes, tracers and colour bar around it. */
export class Screen {
  private camera: Partial<RenderOptions> = {};
  private tracers: Tracers | undefined;
  private legend: Legend | undefined;
  /** Pictures drawn, and whether the colour bar of one is being read. */
  private pictures = 0;
  private labelling = false;

  constructor(
    private readonly host: HTMLElement,
    private readonly shell: Shell,
    readonly session: Session,
    readonly signal: AbortSignal,
  ) {
    session.renderer.onDraw = () => {
      if (signal.aborted) return;
      this.pictures++;
      this.tracers?.draw(session.renderer, session.canvas);
      this.rule();
      this.label();
    };
  }

  /** Throws, and changes nothing, if one is refused. */
  readAttributes(): void {
    const { renderer, simulation } = this.session;
    const [camera, hasTracers] = [readCamera(this.host, this.camera), this.host.hasAttribute("tracers")];
    if (hasTracers && !simulation.fields.includes("v")) throw new InputError("tracers: they need a 2D velocity.");
    renderer.set({ ...readOptions(this.host), ...camera });
    Object.assign(this.camera, camera);
    if (!hasTracers) this.tracers?.canvas.remove();
    this.tracers = hasTracers ? (this.tracers ?? new Tracers(simulation)) : undefined;
  }

  async draw(): Promise<void> {
    const { shell, tracers } = this;
    const { simulation, renderer, canvas } = this.session;
    await tracers?.move();
    shell.fit(canvas);
    await renderer.draw();
    this.signal.throwIfAborted();
    const { title, equation } = factsOf(simulation).case;
    shell.show(canvas, `${titleOf(renderer.options.field)}: ${title ?? equation}`);
    if (tracers && !tracers.canvas.isConnected) canvas.after(tracers.canvas);
  }

  private rule(): void {
    const { renderer, simulation } = this.session;
    const { size } = this.shell;
    const isRuled = this.host.hasAttribute("axes") && !renderer.options.surface && Math.min(...size) > 0;
    this.shell.axes.show(isRuled ? rulersOf(renderer, factsOf(simulation).grid, size, this.legend) : []);
  }

  /** One reading of the colour bar is under way at a time, and no frame waits for it. */
  private async label(): Promise<void> {
    const { renderer, simulation } = this.session;
    const isRuledCurve = this.host.hasAttribute("axes") && factsOf(simulation).grid.dimensions === 1;
    if (this.labelling || (this.shell.legend.hidden && !isRuledCurve)) return;
    const { pictures } = this;
    this.labelling = true;
    // A failure of the device shows in the next frame.
    this.legend = await renderer.legend().catch(() => undefined);
    this.labelling = false;
    if (!this.legend || this.signal.aborted) return;
    this.shell.label(this.legend);
    if (isRuledCurve) this.rule();
    if (pictures !== this.pictures) this.label();
  }
}
