/** A failure that the user can act on. Its message gives the cause and the way out. */
export class HierflowError extends Error {
  override name = "HierflowError";
}

/** A case, file or argument that cannot be used. The command line exits with status 2. */
export class InputError extends HierflowError {
  override name = "InputError";
}

/** The solution blew up, or a solver did not converge. The command line exits with status 3. */
export class SolutionError extends HierflowError {
  override name = "SolutionError";
}

/** There is no WebGPU device, or it failed. The command line exits with status 4. */
export class DeviceError extends HierflowError {
  override name = "DeviceError";
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
