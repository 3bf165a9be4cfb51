// The pointer and the keys on the picture.
import { messageOf } from "../../src/errors.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { byId } from "../dom.js";
import type { Store } from "../store.js";
import { Camera, type Spot } from "./camera.js";
import { Obstacles } from "./obstacles.js";
import { createProbe } from "./probe.js";
import { factsIn } from "./stage.js";
import { type Place, Strokes } from "./strokes.js";

const TOOLS = ["stir", "dye", "obstacle", "move"] as const;
type Tool = (typeof TOOLS)[number];

/** What a drag does as it goes, and at its end. */
interface Drag {
  move(from: Spot, to: Spot): void;
  end?(): void;
}

const MIDDLE: Spot = [0.5, 0.5];
const [ZOOM_STEP, KEY_STEP] = [1.4, 0.06];
/** A finger takes hold of a body from this many pixels away. */
const FINGER = 10;
const ARROWS = new Map<string, Spot>([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, -1]],
  ["ArrowDown", [0, 1]],
]);

const buttonOf = (tool: Tool): HTMLInputElement => byId(`tool-${tool}`);

class Hand {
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
    if (body) {
      const moveTo = obstacles.grip(body.name, start, grid);
      this.touched = body.name;
      // Its outline keeps up with the pointer, while the flow is set up around its new place.
      const move = (_: Spot, to: Spot): void => {
        const [place, first, last] = [renderer.locate(...to), renderer.locate(0, 0), renderer.locate(1, 1)];
        if (!place.inside) return;
        const spots = (body.rings[0] ?? []).map(
          ([x, y]): Spot => [to[0] + (x - start.x) / (last.x - first.x), to[1] + (y - start.y) / (last.y - first.y)],
        );
        this.trace(spots, "2");
        moveTo(place);
      };
      return { move, end: () => this.trace([]) };
    }
    if (tool === "obstacle") return this.sketch(at, (spot) => renderer.locate(...spot));
    strokes.begin(start, tool === "dye" && start.inside);
    return { move: (_, to) => strokes.extend(renderer.locate(...to), tool === "dye") };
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

/** Wraps a listener, so that a change which the case refuses is shown. */
function guarded<E>(listener: (event: E) => void): (event: E) => void {
  return (event) => {
    try {
      listener(event);
    } catch (error) {
      byId("case-error").textContent = messageOf(error);
    }
  };
}

function mountKeys(hand: Hand, sim: HierflowSim, probe: (spot: Spot) => void): void {
  const { camera } = hand;
  const actions = new Map([
    ["+", () => camera.zoom(ZOOM_STEP, MIDDLE)],
    ["=", () => camera.zoom(ZOOM_STEP, MIDDLE)],
    ["-", () => camera.zoom(1 / ZOOM_STEP, MIDDLE)],
    ["0", () => camera.home()],
    [" ", () => byId("play").click()],
    ["Enter", () => hand.begin(MIDDLE, hand.tool).end?.()],
    ["Delete", () => byId("remove").click()],
  ]);
  for (const [id, key] of Object.entries({ "zoom-in": "+", "zoom-out": "-", "zoom-home": "0" })) {
    byId(id).addEventListener("click", () => actions.get(key)?.());
  }
  const onKey = (event: KeyboardEvent): void => {
    const [arrow, action] = [ARROWS.get(event.key), actions.get(event.key)];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || action)) return;
    event.preventDefault();
    const ahead = (sign: number): Spot => [
      0.5 + sign * KEY_STEP * (arrow?.[0] ?? 0),
      0.5 + sign * KEY_STEP * (arrow?.[1] ?? 0),
    ];
    if (action) action();
    else if (!event.shiftKey) camera.drag(MIDDLE, ahead(-1));
    else {
      const drag = hand.begin(MIDDLE, hand.tool);
      drag.move(MIDDLE, ahead(2));
      drag.end?.();
    }
    probe(MIDDLE);
  };
  sim.addEventListener("keydown", guarded(onKey));
}

export function mountGestures(store: Store, sim: HierflowSim): void {
  const [hand, probe] = [new Hand(store, sim), createProbe(sim)];
  const held = new Map<number, Spot>();
  let drag: Drag | undefined;
  const spotOf = ({ clientX, clientY }: MouseEvent): Spot => {
    const { left, top, width, height } = hand.box;
    return [(clientX - left) / width, (clientY - top) / height];
  };
  const onDown = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    const [at, reach] = [spotOf(event), event.pointerType === "touch" ? FINGER : 2];
    sim.setPointerCapture(event.pointerId);
    held.set(event.pointerId, at);
    probe(at);
    // A second finger turns the drag into a pinch.
    hand.trace([]);
    drag = held.size > 1 ? undefined : hand.begin(at, event.shiftKey ? "move" : hand.tool, reach);
  };
  const onMove = (event: PointerEvent): void => {
    const [from, to] = [held.get(event.pointerId), spotOf(event)];
    probe(to);
    if (!from) return;
    held.set(event.pointerId, to);
    drag?.move(from, to);
    const other = [...held.values()].find((spot) => spot !== to);
    if (!other) return;
    const [before, now] = [from, to].map(([x, y]) => Math.hypot(x - other[0], y - other[1]));
    if (before > 0) hand.camera.zoom(now / before, other);
  };
  const onUp = ({ pointerId }: PointerEvent): void => {
    const ended = drag;
    drag = undefined;
    if (held.delete(pointerId)) ended?.end?.();
  };
  sim.addEventListener("pointerdown", guarded(onDown));
  sim.addEventListener("pointermove", guarded(onMove));
  for (const type of ["pointerup", "lostpointercapture"] as const) sim.addEventListener(type, guarded(onUp));
  sim.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && probe());
  sim.addEventListener("wheel", (event) => {
    event.preventDefault();
    hand.camera.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), spotOf(event));
  });
  mountKeys(hand, sim, probe);
}
