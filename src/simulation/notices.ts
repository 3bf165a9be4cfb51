import { isTable } from "../case/check.js";

/** What a simulation has told its user, each thing once. Nothing that a program asks for is ignored in silence. */
export class Notices {
  readonly list: string[] = [];

  readonly add = (message: string): void => {
    // Several tests may find that a flow is under-resolved: the first to do so tells.
    const isSame = (told: string): boolean => [told, message].every((text) => text.includes("under-resolved"));
    if (!this.list.includes(message) && !this.list.some(isSame)) this.list.push(message);
  };

  /** Runs a task, and takes back what it told if it fails. */
  async unlessRefused<T>(task: () => Promise<T>): Promise<T> {
    const { length } = this.list;
    try {
      return await task();
    } catch (error) {
      this.list.length = length;
      throw error;
    }
  }

  settled(time: number): void {
    this.add(
      `The flow has settled at t = ${Number(time.toPrecision(7))}, and stays there. End a loop once \`settled\` is ` +
        "true, or switch the test off: time.steady = 0, as in `update({ time: { steady: 0 } })`.",
    );
  }

  edited(key: string): void {
    this.add(`An edit of simulation.case.${key} has no effect, since the case is a copy. Use \`simulation.update\`.`);
  }

  /** Tells of the keys that only the command line reads. */
  unread({ output }: { readonly output?: unknown }): void {
    const keys = Object.keys(isTable(output) ? output : {}).map((name) => `output.${name}`);
    if (keys.length === 0) return;
    this.add(`Only the command line reads ${keys.join(", ")}. In a program, use \`frames\`, \`read\` and \`sample\`.`);
  }
}
