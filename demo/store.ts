import { parse, stringify } from "smol-toml";
import { setKey } from "../src/case/override.js";
import type { Resolved } from "../src/simulation/resolve.js";
import { readCaseText, type State } from "./case/link.js";

type Listener = (state: State) => void;

/** The state of the page. Its case has always passed the checks. */
export class Store {
  resolved: Resolved;
  private readonly listeners: { keys: readonly (keyof State)[]; listener: Listener }[] = [];

  constructor(public state: State) {
    this.resolved = readCaseText(state.text);
  }

  /** Calls `listener` now, and whenever one of `keys` changes. */
  watch(keys: readonly (keyof State)[], listener: Listener): void {
    this.listeners.push({ keys, listener });
    listener(this.state);
  }

  /** Throws, and changes nothing, if the case is refused. */
  set(changes: Partial<State>): void {
    const [before, state] = [this.state, { ...this.state, ...changes }];
    if (state.text !== before.text) this.resolved = readCaseText(state.text);
    this.state = state;
    for (const { keys, listener } of this.listeners) {
      if (keys.some((key) => state[key] !== before[key])) listener(state);
    }
  }

  /** Sets one dotted key of the case. */
  setKey(key: string, value: unknown): void {
    this.set({ text: stringify(setKey(parse(this.state.text), key, value)) });
  }
}
