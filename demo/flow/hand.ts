// What each tool does with a drag.
import type { Outline } from "../../src/flow/bodies/outline.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import type { Point } from "../../src/view/plot/marks.js";
import type { Renderer } from "../../src/view/render/index.js";
import { byId } from "../dom.js";
import type { Store } from "../store.js";
import { Camera, type Spot } from "./camera.js";
import { Obstacles } from "./obstacles.js";
import { factsIn } from "./stage.js";
import { type Place, Strokes } from "./strokes.js";

const REST_MS = 120;
const TOOLS = ["stir", "dye", "obstacle", "move"] as const;
type Tool = (typeof TOOLS)[number];

/** What a drag does as it goes, and at its end. */
export interface Drag {
  move(from: Spot, to: Spot): void;
  end?(): void;
}

const buttonOf = (tool: Tool): HTMLInputElement => byId(`tool-${tool}`);

export class Hand {
  readonly camera: Camera;
  private readonly strokes: Strokes;
  private readonly obstacles: Obstacles;
  /** The body that was last taken hold of. */
  private touched = "";

  constructor(
    store: Store,
    private readonly sim: HierflowSim,
  ) {
    [this.camera, this.strokes, this.obstacles] = [
      new Camera(store, sim),
      new Strokes(store, sim),
      new Obstacles(store),
    ];
    const remove = byId<HTMLButtonElement>("remove");
    remove.addEventListener("click", () => {
      const { names } = this.obstacles;
      this.obstacles.remove(names.includes(this.touched) ? this.touched : names[names.length - 1]);
    });
    store.watch(["text"], () => {
      const { case: input, definition, dimensions } = store.resolved;
      const takes = (table: string): boolean => dimensions === 2 && definition.keys.includes(table);
      buttonOf("stir").disabled = dimensions === 1 || !["burgers", "navier-stokes"].includes(input.equation);
      buttonOf("dye").disabled = !takes("scalars");
      buttonOf("obstacle").disabled = !takes("bodies") || input.space?.order === "spectral";
      remove.disabled = this.obstacles.names.length === 0;
      if (buttonOf(this.tool).disabled) buttonOf(buttonOf("stir").disabled ? "move" : "stir").checked = true;
    });
  }

  get tool(): Tool {
    return TOOLS.find((tool) => buttonOf(tool).checked) ?? "move";
  }

  get box(): DOMRect {
    return (this.sim.shadowRoot?.querySelector("canvas") ?? this.sim).getBoundingClientRect();
  }

  /** A drag that starts on a body moves it, with any tool but Move. `reach` is in pixels. */
  begin(at: Spot, tool: Tool, reach = 0): Drag {
    const { sim, strokes, obstacles } = this;
    const [renderer, grid] = [sim.renderer, factsIn(sim)?.grid];
    if (!renderer || !grid || tool === "move" || renderer.options.surface) {
      return { move: (from, to) => this.camera.drag(from, to) };
    }
    const start = renderer.locate(...at);
    const body = obstacles.at(start, renderer.locate(at[0] + reach / this.box.width, at[1]).x - start.x);
    if (body) return this.carry(body, start, renderer, obstacles.grip(body.name, start, grid));
    if (tool === "obstacle") return this.sketch(at, (spot) => renderer.locate(...spot));
    strokes.begin(start, tool === "dye" && start.inside);
    return { move: (_, to) => strokes.extend(renderer.locate(...to), tool === "dye") };
  }

  /** Setting the flow up around a body takes a moment, so its outline follows the pointer, and the body when that rests. */
  private carry({ name, rings }: Outline, start: Place, renderer: Renderer, moveTo: (to: Place) => void): Drag {
    let [latest, timer]: [Place | undefined, number] = [undefined, 0];
    this.touched = name;
    const drop = (): void => {
      clearTimeout(timer);
      if (latest) moveTo(latest);
      latest = undefined;
    };
    const move = (_: Spot, to: Spot): void => {
      const [place, first, last] = [renderer.locate(...to), renderer.locate(0, 0), renderer.locate(1, 1)];
      if (!place.inside) return;
      const spotOf = ([x, y]: Point): Spot => [
        to[0] + (x - start.x) / (last.x - first.x),
        to[1] + (y - start.y) / (last.y - first.y),
      ];
      this.trace((rings[0] ?? []).map(spotOf), "2");
      clearTimeout(timer);
      [latest, timer] = [place, window.setTimeout(drop, REST_MS)];
    };
    const end = (): void => {
      this.trace([]);
      drop();
    };
    return { move, end };
  }

  /** Draws a line over the picture, in place of the last. */
  trace(spots: readonly Spot[], thickness = "8"): void {
    const [{ left, top, width, height }, line] = [this.box, byId("sketch")];
    line.setAttribute("points", spots.map(([x, y]) => [left + x * width, top + y * height]).join(" "));
    line.setAttribute("stroke-width", thickness);
  }

  /** Shows the line as it is drawn, and makes a body of it at the end. */
  private sketch(at: Spot, locate: (spot: Spot) => Place & { inside: boolean }): Drag {
    const spots = [at];
    const move = (_: Spot, to: Spot): void => {
      spots.push(to);
      this.trace(spots);
    };
    const end = (): void => {
      const [places, grid] = [spots.map(locate), factsIn(this.sim)?.grid];
      this.trace([]);
      if (grid && places.some(({ inside }) => inside)) this.obstacles.add(places, grid);
    };
    return { move, end };
  }
}
