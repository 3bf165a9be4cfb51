// What the element's bundle has no room for. scripts/slim.mjs puts this module in the place of those that define it.
import { InputError } from "../errors.js";

function refusing(key: string, what: string): unknown {
  const refuse = (): never => {
    throw new InputError(
      `${key}: the element leaves out ${what}. Use createSimulation and createRenderer from "hierflow".`,
    );
  };
  return new Proxy(Object, { get: refuse, apply: refuse, construct: refuse });
}

export const elements = refusing("space.elements", "finite elements");

const inertial = refusing("method", "the inertial form");

export { inertial as ExponentialStepper, inertial as InertialForm, inertial as problemOf };
