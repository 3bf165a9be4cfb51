import { messageOf } from "../../errors.js";
import type { Slot } from "../kernel.js";
import { COMPUTE_STAGE, STORAGE, UNIFORM } from "./flags.js";
import type { Monitor } from "./monitor.js";
import { SLOT_BYTES } from "./submitter.js";

export interface Pipeline {
  readonly layout: GPUBindGroupLayout;
  /** Missing until it has been compiled. */
  pipeline?: GPUComputePipeline;
}

/**
 * Compiles each distinct shader once, in the background, so that the shaders of a set-up compile side by side and no
 * page stalls. Commands that come while a shader is compiling wait here, in order.
 */
export class Pipelines {
  private readonly known = new Map<string, Pipeline>();
  private readonly compiling = new Map<Pipeline, GPUComputePipelineDescriptor>();
  private backlog: (() => void)[] = [];
  /** Resolves once all shaders so far are compiled and no command waits. It never rejects: the monitor has any fault. */
  ready: Promise<unknown> = Promise.resolve();
  /** Apart from `ready`, which would otherwise wait on itself when shaders finish one by one. */
  private all: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly device: GPUDevice,
    private readonly monitor: Monitor,
  ) {}

  /** Whether commands are waiting, so that a new one must wait too. */
  get isBehind(): boolean {
    return this.backlog.length > 0;
  }

  get(name: string, code: string, slots: readonly Slot[]): Pipeline {
    const entry =
      this.known.get(code) ?? this.monitor.guard(`compiling ${name}`, () => this.compile(name, code, slots));
    this.known.set(code, entry);
    return entry;
  }

  bindGroup({ layout }: Pipeline, uniforms: GPUBuffer, buffers: readonly GPUBuffer[]): GPUBindGroup {
    const resources = [{ buffer: uniforms, size: SLOT_BYTES }, ...buffers.map((buffer) => ({ buffer }))];
    return this.device.createBindGroup({
      layout,
      entries: resources.map((resource, binding) => ({ binding, resource })),
    });
  }

  /** Holds a command back until the shaders are compiled. */
  defer(command: () => void): void {
    this.backlog.push(command);
    if (this.compiling.size === 0) this.catchUp();
  }

  /** Gives the waiting commands now, for a caller that cannot wait. The device may stall on the shaders that they lack. */
  catchUp(): void {
    if (!this.isBehind) return;
    for (const [entry, descriptor] of this.compiling) {
      entry.pipeline ??= this.monitor.guard(`compiling ${descriptor.label}`, () =>
        this.device.createComputePipeline(descriptor),
      );
    }
    const { backlog } = this;
    this.backlog = [];
    for (const command of backlog) command();
  }

  dispose(): void {
    this.compiling.clear();
    this.catchUp();
  }

  private compile(label: string, code: string, slots: readonly Slot[]): Pipeline {
    const { device, monitor } = this;
    const buffers: GPUBufferBindingLayout[] = [
      { type: "uniform", hasDynamicOffset: true },
      ...slots.map(({ writes }) => ({ type: writes ? ("storage" as const) : ("read-only-storage" as const) })),
    ];
    const layout = device.createBindGroupLayout({
      entries: buffers.map((buffer, binding) => ({ binding, buffer, visibility: COMPUTE_STAGE })),
    });
    const descriptor = {
      label,
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ label, code }), entryPoint: "main" },
    };
    const entry: Pipeline = { layout };
    this.compiling.set(entry, descriptor);
    const compiled = device
      .createComputePipelineAsync(descriptor)
      .then((pipeline) => {
        if (!this.compiling.has(entry)) return;
        entry.pipeline ??= pipeline;
        monitor.guard(`compiling ${label}`, () => this.warmUp(entry, pipeline, slots.length));
      })
      // The error scope around this call may hold the compiler's own message.
      .catch((error) => monitor.failAfterChecks(`A WebGPU error while compiling ${label}: ${messageOf(error)}`))
      .then(() => {
        this.compiling.delete(entry);
        if (this.compiling.size === 0) this.catchUp();
      })
      .catch((error) => monitor.fail(`A WebGPU error while running kernels: ${messageOf(error)}`));
    this.all = Promise.all([this.all, compiled]);
    this.ready = this.all.then(() => (this.compiling.size > 0 ? this.ready : undefined));
    return entry;
  }

  /** Some drivers finish compiling at the first dispatch. An empty one moves that cost out of the first time step. */
  private warmUp(entry: Pipeline, pipeline: GPUComputePipeline, fields: number): void {
    const uniforms = this.device.createBuffer({ size: SLOT_BYTES, usage: UNIFORM });
    const buffers = Array.from({ length: fields }, () => this.device.createBuffer({ size: 16, usage: STORAGE }));
    const encoder = this.device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, this.bindGroup(entry, uniforms, buffers), [0]);
    pass.dispatchWorkgroups(1);
    pass.end();
    this.device.queue.submit([encoder.finish()]);
    for (const buffer of [uniforms, ...buffers]) buffer.destroy();
  }
}
