// Calls from a page to a worker, with progress on the way, aborts, and errors that keep their class.
import { DeviceError, HierflowError, InputError, messageOf, SolutionError } from "../../errors.js";

/** What a call in the worker has besides its arguments. */
export interface Caller<Progress = never> {
  readonly signal: AbortSignal;
  report(progress: Progress): void;
}

export type Service = Record<string, (caller: Caller<unknown>, ...given: never[]) => unknown>;

type Given<F> = F extends (caller: never, ...given: infer G) => unknown ? G : never;
type ProgressOf<F> = F extends (caller: Caller<infer P>, ...given: never[]) => unknown ? P : never;

type Request = { id: number; name: string; given: unknown[] } | { id: number; abort: true };
type Reply = { id: number } & ({ progress: unknown } | { value: unknown } | { error: [name: string, message: string] });

const ERRORS = [InputError, SolutionError, DeviceError, HierflowError];

/** Answers the page's calls. Run it in the worker. */
export function serve(service: Service): void {
  const running = new Map<number, AbortController>();
  addEventListener("message", async ({ data }: MessageEvent<Request>) => {
    const { id } = data;
    if ("abort" in data) return running.get(id)?.abort();
    const stop = new AbortController();
    running.set(id, stop);
    try {
      const report = (progress: unknown): void => postMessage({ id, progress } satisfies Reply);
      const value = await service[data.name]({ signal: stop.signal, report }, ...(data.given as never[]));
      postMessage({ id, value } satisfies Reply, { transfer: value instanceof ImageBitmap ? [value] : [] });
    } catch (error) {
      postMessage({ id, error: [(error as Error)?.name, messageOf(error)] } satisfies Reply);
    }
    running.delete(id);
  });
}

/** The page's end. */
export class Channel<S extends Service> {
  /** Why it takes no more calls. */
  failure: Error | undefined;
  private readonly waiting = new Map<number, (reply: Reply | Error) => void>();
  private count = 0;

  constructor(private readonly worker: Worker) {
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.waiting.get(data.id)?.(data);
    worker.onerror = (event) => {
      event.preventDefault();
      this.close(new DeviceError(`The worker failed (${event.message ?? "the page's policy may forbid it"}).`));
    };
  }

  /** An abort is passed on. If the call then fails, it does so with the signal's reason. */
  call<K extends keyof S & string>(
    name: K,
    given: Given<S[K]>,
    { signal, onProgress }: { signal?: AbortSignal; onProgress?: (progress: ProgressOf<S[K]>) => void } = {},
  ): Promise<Awaited<ReturnType<S[K]>>> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      const id = this.count++;
      const abort = (): void => this.worker.postMessage({ id, abort: true } satisfies Request);
      try {
        this.worker.postMessage({ id, name, given } satisfies Request);
      } catch (error) {
        throw new InputError(`${name}: expected plain data (${messageOf(error)})`);
      }
      if (signal?.aborted) abort();
      signal?.addEventListener("abort", abort);
      this.waiting.set(id, (reply) => {
        if ("progress" in reply) return onProgress?.(reply.progress as ProgressOf<S[K]>);
        this.waiting.delete(id);
        signal?.removeEventListener("abort", abort);
        if (reply instanceof Error) return reject(reply);
        if ("value" in reply) return resolve(reply.value as Awaited<ReturnType<S[K]>>);
        const [kind, message] = reply.error;
        const known = ERRORS.map((Class) => new Class(message)).find((error) => error.name === kind);
        reject(known ?? (signal?.aborted ? signal.reason : new Error(message)));
      });
    });
  }

  /** Ends the worker at once. Calls that are under way fail with `reason`. */
  close(reason: Error = new InputError("This simulation has been disposed.")): void {
    this.failure ??= reason;
    this.worker.terminate();
    for (const settle of [...this.waiting.values()]) settle(this.failure);
  }
}
