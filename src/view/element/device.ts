import type { Backend } from "../../backend/backend.js";
import { createBackend } from "../../backend/browser.js";
import { describeAdapter } from "../../backend/create.js";
import type { GpuBackend } from "../../backend/gpu/backend.js";

interface Shared {
  /** The backend that owns the device. Each simulation has another on it, so that one's failure is not the others'. */
  readonly owner: Promise<Backend>;
  readonly claims: Set<DeviceClaim>;
}

let shared: Shared | undefined;

function forget(which: Shared): void {
  if (shared === which) shared = undefined;
}

function open(): Shared {
  const opened: Shared = { owner: createBackend("gpu"), claims: new Set() };
  opened.owner.then(
    async (backend) => {
      const { message, reason } = await (backend as GpuBackend).device.lost;
      forget(opened);
      for (const claim of opened.claims) claim.onLost(message || reason);
    },
    () => forget(opened),
  );
  return opened;
}

type AdapterKind = "hardware" | "software" | undefined;

let kind: Promise<AdapterKind> | undefined;

/** The kind of adapter that `createBackend("gpu")` would take, if there is one. No device is opened to find out. */
export function adapterKind(): Promise<AdapterKind> {
  kind ??= askForAdapter();
  return kind;
}

async function askForAdapter(): Promise<AdapterKind> {
  const [gpu, powerPreference] = [globalThis.navigator?.gpu, "high-performance" as const];
  const adapter =
    (await gpu?.requestAdapter({ powerPreference })) ??
    (await gpu?.requestAdapter({ powerPreference, featureLevel: "compatibility" }));
  if (!adapter) return undefined;
  return describeAdapter(adapter.info).software ? "software" : "hardware";
}

/** One element's share in the page's device, which is destroyed when the last share is released. */
export class DeviceClaim {
  private held: Shared | undefined;

  constructor(readonly onLost: (cause: string) => void) {}

  /** A new backend on the device. It rejects with a DeviceError where there is no WebGPU. */
  async backend(): Promise<Backend> {
    if (this.held !== shared) this.release();
    shared ??= open();
    this.held = shared;
    shared.claims.add(this);
    const { device } = (await shared.owner) as GpuBackend;
    return createBackend({ device });
  }

  release(): void {
    const { held } = this;
    this.held = undefined;
    if (!held?.claims.delete(this) || held.claims.size > 0) return;
    forget(held);
    held.owner.then(
      (backend) => backend.dispose(),
      () => {},
    );
  }
}
