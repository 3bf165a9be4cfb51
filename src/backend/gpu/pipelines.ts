import type { Slot } from "../kernel.js";
import { COMPUTE_STAGE, STORAGE, UNIFORM } from "./flags.js";
import type { Monitor } from "./monitor.js";
import { SLOT_BYTES } from "./recorder.js";

export interface Pipeline {
  readonly pipeline: GPUComputePipeline;
  readonly layout: GPUBindGroupLayout;
}

/** Compiles each distinct shader once. */
export class Pipelines {
  private readonly compiled = new Map<string, Pipeline>();

  constructor(
    private readonly device: GPUDevice,
    private readonly monitor: Monitor,
  ) {}

  get(name: string, code: string, slots: readonly Slot[]): Pipeline {
    let entry = this.compiled.get(code);
    if (!entry) {
      entry = this.monitor.guard(`compiling ${name}`, () => this.compile(name, code, slots));
      this.compiled.set(code, entry);
    }
    return entry;
  }

  bindGroup({ layout }: Pipeline, uniforms: GPUBuffer, buffers: readonly GPUBuffer[]): GPUBindGroup {
    const resources = [{ buffer: uniforms, size: SLOT_BYTES }, ...buffers.map((buffer) => ({ buffer }))];
    return this.device.createBindGroup({
      layout,
      entries: resources.map((resource, binding) => ({ binding, resource })),
    });
  }

  private compile(label: string, code: string, slots: readonly Slot[]): Pipeline {
    const buffers: GPUBufferBindingLayout[] = [
      { type: "uniform", hasDynamicOffset: true },
      ...slots.map(({ writes }) => ({ type: writes ? ("storage" as const) : ("read-only-storage" as const) })),
    ];
    const layout = this.device.createBindGroupLayout({
      entries: buffers.map((buffer, binding) => ({ binding, buffer, visibility: COMPUTE_STAGE })),
    });
    const pipeline = this.device.createComputePipeline({
      label,
      layout: this.device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: this.device.createShaderModule({ label, code }), entryPoint: "main" },
    });
    this.warmUp({ pipeline, layout }, slots.length);
    return { pipeline, layout };
  }

  /** Some drivers finish compiling at the first dispatch. An empty one moves that cost out of the first time step. */
  private warmUp(entry: Pipeline, fields: number): void {
    const uniforms = this.device.createBuffer({ size: SLOT_BYTES, usage: UNIFORM });
    const buffers = Array.from({ length: fields }, () => this.device.createBuffer({ size: 16, usage: STORAGE }));
    const encoder = this.device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(entry.pipeline);
    pass.setBindGroup(0, this.bindGroup(entry, uniforms, buffers), [0]);
    pass.dispatchWorkgroups(1);
    pass.end();
    this.device.queue.submit([encoder.finish()]);
    for (const buffer of [uniforms, ...buffers]) buffer.destroy();
  }
}
