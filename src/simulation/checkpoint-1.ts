// Version 1 of the checkpoint. Its arrays have no names, and its reading is a list that only its own release can read.

interface HeaderOne {
  readonly version: number;
  readonly lengths: readonly number[];
  readonly memory: {
    readonly clock: unknown;
    readonly takenBack: number;
    readonly governor: { readonly assessment: { readonly frequency: number } };
    readonly pending?: { readonly cycle: unknown };
  };
}

/** A header of version 1 as one of version 2, less the reading and the method's memory. Any other stays as it is. */
export function upgrade(header: HeaderOne): unknown {
  if (header.version !== 1) return header;
  const { lengths, memory, ...rest } = header;
  const { clock, takenBack, governor, pending } = memory;
  const { frequency: cflRate, ...assessment } = governor.assessment;
  const controller = { ...governor, assessment: { ...assessment, cflRate } };
  return {
    ...rest,
    version: 2,
    arrays: lengths.map((length) => ({ length })),
    memory: { clock, takenBack, controller, pending: pending && { cycle: pending.cycle } },
  };
}
