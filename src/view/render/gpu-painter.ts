import code from "../../../shaders/view/render/field.wgsl?raw";
import type { GpuBackend } from "../../backend/gpu/backend.js";
import { COPY_DST, UNIFORM } from "../../backend/gpu/flags.js";
import { InputError } from "../../errors.js";
import { cornersOf, type Grid } from "../../grid/grid.js";
import { SHADES } from "../plot/colours.js";
import { bodySheet, WHOLE, type Window, windowOf } from "./bodies.js";
import { proportionsOf } from "./camera.js";
import { type Canvas, CURVE_MARGIN, lineWidthOf, type Painter, type Scene, streamlineLevels } from "./painter.js";

/** Offsets in the shader's Scene, in words. */
const [PROPORTIONS, POINTS, STRETCH, WINDOW, RANGE, STREAM_RANGE, WORDS] = [16, 20, 22, 28, 32, 36, 40];
/** A stretch this small stands for none, and keeps the shader from dividing by 0. */
const LEAST_STRETCH = 0.05;
/** The surface's mesh has at most this many cells along an axis. Its colours and light still use every value. */
const MESH_CELLS = 512;
/** Bodies on a surface are drawn with this many pixels along the longer side of the domain. */
const SHEET_PIXELS = 1024;

type Style = "picture" | "surface" | "curve";

/** Two triangles for each cell of the mesh, as indices into the values. */
function meshOf([nx, ny]: readonly [number, number]): Uint32Array<ArrayBuffer> {
  const [columns, rows] = [nx, ny].map((points) => {
    const cells = Math.min(points - 1, MESH_CELLS);
    return Array.from({ length: cells + 1 }, (_, k) => Math.round((k * (points - 1)) / cells));
  });
  const indices = new Uint32Array(6 * (columns.length - 1) * (rows.length - 1));
  for (let j = 1, at = 0; j < rows.length; j++) {
    for (let i = 1; i < columns.length; i++, at += 6) {
      const [below, above, left, right] = [rows[j - 1] * nx, rows[j] * nx, columns[i - 1], columns[i]];
      indices.set([below + left, below + right, above + left, above + left, below + right, above + right], at);
    }
  }
  return indices;
}

/** Draws from the backend's own buffers. Nothing comes back to the host. */
export class GpuPainter implements Painter {
  private readonly device: GPUDevice;
  private readonly context: GPUCanvasContext;
  private readonly format = navigator.gpu.getPreferredCanvasFormat();
  private readonly module: GPUShaderModule;
  private readonly pipelines: Partial<Record<Style, GPURenderPipeline>> = {};
  private readonly words = new Float32Array(RANGE);
  private readonly uniforms: GPUBuffer;
  private readonly colours: GPUTexture;
  private readonly shape: readonly [number, number];
  private mesh: { heights: GPUBuffer; indices: GPUBuffer } | undefined;
  private depth: GPUTexture | undefined;
  private solids: { texture: GPUTexture; bodies: Scene["bodies"]; key: string } | undefined;

  constructor(
    private readonly backend: GpuBackend,
    private readonly grid: Grid,
    private readonly canvas: Canvas,
  ) {
    const context = (canvas as HTMLCanvasElement).getContext("webgpu");
    if (!context) throw new InputError("canvas: it has a context that is not WebGPU's. Give a new canvas.");
    const { device } = backend;
    this.device = device;
    this.context = context;
    context.configure({ device, format: this.format, alphaMode: "premultiplied" });
    this.module = device.createShaderModule({ code });
    this.uniforms = device.createBuffer({ size: 4 * WORDS, usage: UNIFORM | COPY_DST });
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
    this.colours = device.createTexture({ size: [SHADES], format: "rgba8unorm", usage });
    this.shape = cornersOf(grid).shape;
    new Int32Array(this.words.buffer).set(this.shape, POINTS);
  }

  paint({ picture, stream, bodies, colours, camera, surface }: Scene): void {
    const { device, backend, grid, words, uniforms } = this;
    const { lines, eddyLines, eddyShare } = streamlineLevels(grid);
    const stretches = [grid.x, grid.y].map(({ stretch }) => Math.max(stretch, LEAST_STRETCH));
    words.set(camera);
    words.set([...proportionsOf(grid), lineWidthOf(this.canvas)], PROPORTIONS);
    words.set([...stretches, stream ? lines : 0, stream ? eddyLines : 0, eddyShare, CURVE_MARGIN], STRETCH);
    const window = surface ? WHOLE : windowOf(camera);
    words.set([window[0][0], window[1][0], window[0][1], window[1][1]], WINDOW);
    device.queue.writeBuffer(uniforms, 0, words);
    device.queue.writeTexture({ texture: this.colours }, colours, {}, [SHADES]);

    const values = backend.buffer(picture.values);
    const pipeline = this.pipeline(grid.dimensions === 1 ? "curve" : surface ? "surface" : "picture");
    const buffers = [uniforms, values, backend.buffer((stream ?? picture).values)];
    const textures = [this.colours, ...(grid.dimensions === 2 ? [this.bodyTexture(bodies, window)] : [])];
    const resources = [...buffers.map((buffer) => ({ buffer })), ...textures.map((texture) => texture.createView())];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const mesh = surface ? this.surfaceMesh() : undefined;
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(backend.buffer(picture.range), 0, uniforms, 4 * RANGE, 16);
    encoder.copyBufferToBuffer(backend.buffer((stream ?? picture).range), 0, uniforms, 4 * STREAM_RANGE, 16);
    if (mesh) encoder.copyBufferToBuffer(values, 0, mesh.heights, 0, values.size);
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: this.context.getCurrentTexture().createView(), loadOp: "clear", storeOp: "store" }],
      depthStencilAttachment: mesh && {
        view: this.depthTexture().createView(),
        depthClearValue: 1,
        depthLoadOp: "clear",
        depthStoreOp: "discard",
      },
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    if (mesh) {
      pass.setVertexBuffer(0, mesh.heights);
      pass.setIndexBuffer(mesh.indices, "uint32");
      pass.drawIndexed(mesh.indices.size / 4);
    } else pass.draw(4);
    pass.end();
    device.queue.submit([encoder.finish()]);
  }

  dispose(): void {
    // The context stays configured: the canvas keeps its last picture, and may have a new renderer by now.
    const { uniforms, colours, depth, solids, mesh } = this;
    for (const held of [uniforms, colours, depth, solids?.texture, mesh?.heights, mesh?.indices]) held?.destroy();
  }

  /** The bodies in a window, painted on the host whenever they or the view have moved. */
  private bodyTexture(bodies: Scene["bodies"], window: Window): GPUTexture {
    const { device, grid, canvas, solids } = this;
    const whole = proportionsOf(grid).map((length) => Math.ceil(SHEET_PIXELS * length));
    const size = bodies.length === 0 ? [1, 1] : window === WHOLE ? whole.slice(0, 2) : [canvas.width, canvas.height];
    const key = bodies.length === 0 ? "" : [window, size].join();
    if (solids?.bodies === bodies && solids.key === key) return solids.texture;
    solids?.texture.destroy();
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
    const texture = device.createTexture({ size, format: "rgba8unorm", usage });
    if (key) {
      device.queue.writeTexture(
        { texture },
        bodySheet(bodies, grid, window, size).data,
        { bytesPerRow: 4 * size[0] },
        size,
      );
    }
    this.solids = { texture, bodies, key };
    return texture;
  }

  private pipeline(style: Style): GPURenderPipeline {
    const { module, format } = this;
    const heights: GPUVertexBufferLayout = {
      arrayStride: 4,
      attributes: [{ shaderLocation: 0, offset: 0, format: "float32" }],
    };
    this.pipelines[style] ??= this.device.createRenderPipeline({
      layout: "auto",
      fragment: { module, entryPoint: style, targets: [{ format }] },
      ...(style === "surface"
        ? {
            vertex: { module, entryPoint: "relief", buffers: [heights] },
            depthStencil: { format: "depth24plus", depthWriteEnabled: true, depthCompare: "less" },
          }
        : { vertex: { module, entryPoint: "rectangle" }, primitive: { topology: "triangle-strip" } }),
    });
    return this.pipelines[style];
  }

  private surfaceMesh(): { heights: GPUBuffer; indices: GPUBuffer } {
    if (this.mesh) return this.mesh;
    const { device, shape } = this;
    const triangles = meshOf(shape);
    const heights = device.createBuffer({ size: 4 * shape[0] * shape[1], usage: GPUBufferUsage.VERTEX | COPY_DST });
    const indices = device.createBuffer({ size: triangles.byteLength, usage: GPUBufferUsage.INDEX | COPY_DST });
    device.queue.writeBuffer(indices, 0, triangles);
    this.mesh = { heights, indices };
    return this.mesh;
  }

  private depthTexture(): GPUTexture {
    const { width, height } = this.canvas;
    if (this.depth?.width === width && this.depth.height === height) return this.depth;
    this.depth?.destroy();
    const usage = GPUTextureUsage.RENDER_ATTACHMENT;
    this.depth = this.device.createTexture({ size: [width, height], format: "depth24plus", usage });
    return this.depth;
  }
}
