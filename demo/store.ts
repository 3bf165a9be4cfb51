import type { Resolved } from "../src/simulation/resolve.js";
import { editCase } from "./case/edit.js";
import { readCaseText, type State } from "./case/link.js";

type Listener = (state: State, before: State) => void;

/** The state of the page. Its case has always passed the checks. */
export class Store {
  resolved: Resolved;
  /** True while listeners hear of a new run, as against a change to the one under way. */
  isRestarting = true;
  private readonly listeners: { keys: readonly (keyof State | "run")[]; listener: Listener }[] = [];

  constructor(public state: State) {
    this.resolved = readCaseText(state.text);
  }

  /** Calls `listener` now, and whenever one of `keys` changes. "run" changes with each restart. */
  watch(keys: readonly (keyof State | "run")[], listener: Listener): void {
    this.listeners.push({ keys, listener });
    listener(this.state, this.state);
  }

  /** Throws, and changes nothing, if the case is refused. */
  set(changes: Partial<State>, isRestart = false): void {
    const [before, state] = [this.state, { ...this.state, ...changes }];
    if (state.text !== before.text) this.resolved = readCaseText(state.text);
    this.state = state;
    for (const { keys, listener } of this.listeners) {
      this.isRestarting = isRestart;
      if (keys.some((key) => (key === "run" ? isRestart : state[key] !== before[key]))) listener(this.state, before);
    }
  }

  /** Goes back to t = 0. */
  restart(changes: Partial<State> = {}): void {
    this.set({ strokes: [], ...changes }, true);
  }

  /** Changes keys of the case, as a simulation's `update` takes them. The run goes on if it can. */
  edit(changes: Record<string, unknown>, more: Partial<State> = {}): void {
    this.set({ text: editCase(this.state.text, changes), ...more });
  }
}
