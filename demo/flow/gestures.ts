// The pointer and the keys on the picture.
import { messageOf } from "../../src/errors.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { byId } from "../dom.js";
import type { Store } from "../store.js";
import type { Spot } from "./camera.js";
import { type Drag, Hand } from "./hand.js";
import { createProbe } from "./probe.js";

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
