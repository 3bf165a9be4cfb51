// Which fields a run writes as it goes: `output.fields`, and their means.
import { InputError } from "../../errors.js";
import type { Engine } from "../../simulation/simulation.js";
import { hasSpeed } from "../../simulation/speed.js";
import { suggest } from "../../suggest.js";
import { MEAN } from "./average.js";

export interface OutputFields {
  /** Those in the frames. */
  readonly framed: readonly string[];
  /** The same without any "_mean": those at the probes, and those that are averaged. */
  readonly plain: readonly string[];
}

/** With `output.average`, frames hold the mean of each field too, unless `output.fields` picks among the means. */
export function outputFields({ case: input, fields }: Engine): OutputFields {
  const { fields: typed = fields, average } = input.output ?? {};
  const readable = [...fields, ...(hasSpeed(input) ? ["speed"] : [])];
  const means = readable.map((name) => name + MEAN);
  const taken = average && fields.find((name) => means.includes(name));
  if (taken) throw new InputError(`output.average: ${taken} is the name of a mean. Give that scalar another.`);
  const known = average ? [...readable, ...means] : readable;
  const spelt = (word: string): string => {
    const name = known.includes(word) ? word : known.find((one) => one.toLowerCase() === word.trim().toLowerCase());
    if (name !== undefined) return name;
    const hint = means.includes(word) ? "Set output.average = true." : suggest(word, known);
    throw new InputError(`output.fields: there is no field "${word}". ${hint}`);
  };
  const names = [...new Set(typed.map(spelt))];
  if (names.length === 0) throw new InputError(`output.fields: name at least one of ${fields.join(", ")}.`);
  const plain = [...new Set(names.map((name) => (readable.includes(name) ? name : name.slice(0, -MEAN.length))))];
  const addsMeans = average && names.every((name) => readable.includes(name));
  return { framed: addsMeans ? [...names, ...names.map((name) => name + MEAN)] : names, plain };
}
