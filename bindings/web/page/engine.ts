// The page's end of the worker. It keeps a copy of each name and file as the worker reports them,
// and gives them to a new worker when one is stuck or has crashed. It never runs a statement again.

import { type Runtime, completeBuiltins } from "./language";
import type { Bytes, Completion, Form, Output, Report, Services, Stage } from "./protocol";
import { type NotebookRecord, noNames } from "./record";

/** The milliseconds that stopped work may take to return, before its worker is replaced. */
const GRACE = 1000;

/** The same while a sweep gathers its rows, or while names are being saved. */
const LONG_GRACE = 10_000;

/** A value with less text is restored at once, so Stop does not leave it out. */
const SHORT_TEXT = 10_000;

type Reply<S extends keyof Services> = ReturnType<Services[S]>;

/** The worker is gone: it was ended on purpose if there is no message. */
class Lost extends Error {
  constructor(
    message?: string,
    readonly isFault = false,
  ) {
    super(message);
  }
}

export interface Job {
  code: string;
  /** The id of the cell, which is noted beside each name that it binds. */
  cell: number;
  width: number;
  show(output: Output): void;
}

export interface EngineEvents {
  /** No stage means work that cannot tell how far it has come. */
  progress(stage: Stage | null): void;
  changed(part: "names" | "files"): void;
  /** A new worker has its names, except for these, each of which is given with its cell. */
  restored(lost: Map<string, number>): void;
}

export class Engine {
  private worker?: Worker;
  private queue: Promise<unknown> = Promise.resolve();
  private turnsOpen = 0;
  private pending?: { resolve(value: unknown): void; reject(cause: Lost): void };
  private job?: Job & { leave: string; grace: number };
  private stoppedAt?: number;
  /** Whether the reader has pressed Stop while the names were being restored. */
  private isHurried = false;
  /** The results whose forms the present worker may still have. */
  private results = new WeakSet<Output>();

  constructor(
    private runtime: Runtime,
    private record: NotebookRecord,
    private events: EngineEvents,
  ) {}

  private receive(report: Report): void {
    const { job, record } = this;
    if (report.kind === "reply") {
      return this.pending?.resolve(report.value);
    } else if (report.kind === "crashed") {
      return this.pending?.reject(new Lost(report.cause, report.isFault));
    } else if (!job) {
      return;
    }
    switch (report.kind) {
      case "progress":
        job.grace = report.sweeping || (this.stoppedAt && job.grace === LONG_GRACE) ? LONG_GRACE : GRACE;
        return this.events.progress(report.stage);
      case "returned":
        job.grace = LONG_GRACE;
        return;
      case "changed":
        report.bound.forEach((name) => record.names.values.set(name, { cell: job.cell }));
        report.unbound.forEach((name) => record.names.values.delete(name));
        record.names.preamble = report.preamble;
        return this.events.changed("names");
      case "saved":
        record.names.values.set(report.name, { cell: job.cell, text: report.text });
        return this.events.changed("names");
      case "written":
        record.files.set(report.name, joined(report.appends ? record.files.get(report.name) : undefined, report.content));
        this.events.changed("files");
        return job.show({ kind: "file", name: report.name });
      default:
        this.results.add(report);
        job.show(report);
    }
  }

  private send<S extends keyof Services>(service: S, ...parameters: Parameters<Services[S]>) {
    return new Promise<Reply<S>>((resolve, reject) => {
      this.pending = { resolve, reject };
      this.worker?.postMessage({ service, parameters });
    });
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    this.turnsOpen += 1;
    const result = this.queue.then(work).finally(() => (this.turnsOpen -= 1));
    this.queue = result.catch(() => undefined);
    return result;
  }

  private ask<S extends keyof Services>(service: S, ...parameters: Parameters<Services[S]>) {
    return this.inTurn(() => this.send(service, ...parameters).catch(() => this.replaceWorker().then(() => undefined)));
  }

  private async spawn(): Promise<void> {
    this.close();
    this.results = new WeakSet();
    this.worker = new Worker(this.runtime.workerAddress, { type: "module" });
    this.worker.onmessage = ({ data }: MessageEvent<Report>) => this.receive(data);
    this.worker.onerror = () => this.pending?.reject(new Lost("the worker did not start"));
    await this.send("start", this.runtime.module, this.record.names.preamble);
    for (const [name, content] of this.record.files) {
      await this.send("setFile", name, content);
    }
  }

  /** Gives the names that could not be restored. */
  private async replaceWorker(lost = new Map<string, number>()): Promise<string[]> {
    this.isHurried = false;
    await this.spawn();
    const { values } = this.record.names;
    for (const [index, [name, { cell, text }]] of [...values].entries()) {
      this.events.progress({ task: "restoring your names", fraction: index / values.size });
      const isWanted = text !== undefined && (!this.isHurried || text.length < SHORT_TEXT);
      const outcome = isWanted && (await this.send("restore", name, text).catch(() => "crashed"));
      if (outcome !== true) {
        lost.set(name, cell);
        values.delete(name);
      }
      if (outcome === "crashed") {
        return this.replaceWorker(lost);
      }
    }
    this.events.restored(lost);
    return [...lost.keys()];
  }

  /** Starts a worker with the names of the record. */
  start(): Promise<string[]> {
    return this.inTurn(() => this.replaceWorker());
  }

  forgetNames(): Promise<void> {
    return this.inTurn(async () => {
      this.record.names = noNames();
      await this.spawn();
    });
  }

  /** With no content it removes the file. */
  async setFile(name: string, content?: Bytes): Promise<void> {
    if (content) {
      this.record.files.set(name, content);
    } else {
      this.record.files.delete(name);
    }
    await this.ask("setFile", name, content);
  }

  async complete(line: string): Promise<Completion> {
    const found = this.turnsOpen === 0 && (await this.ask("complete", line));
    return found || completeBuiltins(line);
  }

  async form(result: Output & { kept?: number }, form: Form): Promise<string | undefined> {
    await this.queue;
    return result.kept && this.results.has(result) ? this.ask("form", result.kept, form) : undefined;
  }

  run(job: Job): Promise<void> {
    // Firefox would parse a blob of no type as XML, and log an error at each look.
    const leave = URL.createObjectURL(new Blob(["go"], { type: "text/plain" }));
    const running = { ...job, leave, grace: GRACE };
    this.job = running;
    this.stoppedAt = undefined;
    return this.inTurn(async () => {
      const watch = setInterval(() => {
        if (this.stoppedAt && performance.now() - this.stoppedAt > running.grace) {
          this.pending?.reject(new Lost());
        }
      }, GRACE / 10);
      const reply = this.send("run", job.code, job.width, this.record.sheet.budget, running.leave);
      const failure = await reply.then(() => undefined, (lost: Lost) => lost);
      clearInterval(watch);
      URL.revokeObjectURL(running.leave);
      this.job = undefined;
      if (failure) {
        await this.recover(failure, job);
      }
    });
  }

  private async recover({ message: cause, isFault }: Lost, job: Job): Promise<void> {
    const [message, hint] = isFault
      ? [`internal error in dfq (${cause})`, "please report it, with the input that led to it"]
      : [`this computation needs more memory or stack than the browser gives (${cause})`, "the command dfq can do larger work"];
    job.show(cause ? { kind: "error", message, hint, place: null } : { kind: "stopped" });
    const lost = await this.replaceWorker();
    const except = lost.length > 0 ? `, except for ${lost.map((name) => `\`${name}\``).join(", ")}` : "";
    const text = `the engine was restarted. Your names are as they were before the statement that was cut short${except}`;
    job.show({ kind: "note", text });
  }

  /** Leaves out the long values that are still to be restored. */
  hurry(): void {
    this.isHurried = true;
  }

  stop(): void {
    this.stoppedAt ??= performance.now();
    URL.revokeObjectURL(this.job?.leave ?? "");
  }

  close(): void {
    if (this.worker) {
      this.worker.onmessage = null;
      this.worker.terminate();
    }
  }
}

function joined(start: Bytes | undefined, rest: Bytes): Bytes {
  const whole = new Uint8Array((start?.length ?? 0) + rest.length);
  whole.set(start ?? []);
  whole.set(rest, whole.length - rest.length);
  return whole;
}
