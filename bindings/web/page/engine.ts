// The page's end of the worker. It replaces a worker that is stuck or has crashed, and restores the
// bindings from the last snapshot and the statements that have finished since.

import type { Output, Report, Services } from "./protocol";

/** The milliseconds that stopped work may take to return, before its worker is replaced. */
const GRACE = 1000;

type Reply<S extends keyof Services> = ReturnType<Services[S]>;

/** The worker is gone: it was ended on purpose if there is no message. */
class Lost extends Error {}

export class Engine {
  private worker = this.spawn();
  private queue: Promise<unknown> = Promise.resolve();
  private pending?: { resolve(value: unknown): void; reject(cause: Lost): void };
  private listener?: (output: Output) => void;
  private stopRun?: () => void;
  private saved = "";
  private statements: string[] = [];
  private files = new Map<string, Uint8Array>();

  private spawn(): Worker {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Report>) => this.receive(data);
    worker.onerror = () => this.pending?.reject(new Lost("the worker did not start"));
    return worker;
  }

  private receive(report: Report): void {
    switch (report.kind) {
      case "reply":
        return this.pending?.resolve(report.value);
      case "crashed":
        return this.pending?.reject(new Lost(report.cause));
      case "finished":
        this.statements.push(report.statement);
        return;
      case "snapshot":
        this.saved = report.saved;
        this.statements = [];
        return;
      case "file":
        this.files.set(report.name, report.content);
    }
    this.listener?.(report);
  }

  private send<S extends keyof Services>(service: S, ...parameters: Parameters<Services[S]>) {
    return new Promise<Reply<S>>((resolve, reject) => {
      this.pending = { resolve, reject };
      this.worker.postMessage({ service, parameters });
    });
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  /** Gives the first error of the restoration. */
  private async replaceWorker(): Promise<string | undefined> {
    this.worker.onmessage = null;
    this.worker.terminate();
    this.worker = this.spawn();
    for (const [name, content] of this.files) {
      await this.send("addFile", name, content);
    }
    return this.send("restore", this.saved, this.statements);
  }

  ask<S extends keyof Services>(service: S, ...parameters: Parameters<Services[S]>) {
    return this.inTurn(async () => {
      try {
        return await this.send(service, ...parameters);
      } catch (cause) {
        await this.replaceWorker();
        throw cause;
      }
    });
  }

  addFile(name: string, content: Uint8Array): Promise<undefined> {
    this.files.set(name, content);
    return this.ask("addFile", name, content);
  }

  /** Resolves to whether the script ran to its end. */
  run(text: string, width: number, listener: (output: Output) => void): Promise<boolean> {
    return this.inTurn(async () => {
      const leave = URL.createObjectURL(new Blob(["go"]));
      let patience: number | undefined;
      this.listener = listener;
      this.stopRun = () => {
        URL.revokeObjectURL(leave);
        patience ??= setTimeout(() => this.pending?.reject(new Lost()), GRACE);
      };
      try {
        return await this.send("run", text, width, leave).finally(() => {
          this.stopRun = undefined;
          clearTimeout(patience);
          URL.revokeObjectURL(leave);
        });
      } catch (lost) {
        await this.recover((lost as Lost).message, listener);
        return false;
      }
    });
  }

  private async recover(cause: string, listener: (output: Output) => void): Promise<void> {
    const message = `this computation needs more memory or stack than the browser gives (${cause})`;
    const hint = "your names are kept; the command dfq can do larger work";
    listener(cause ? { kind: "error", message, hint, place: null } : { kind: "stopped" });
    listener({ kind: "progress", task: "restoring your names", fraction: 0 });
    const failure = await this.replaceWorker().catch((lost: Lost) => lost.message);
    if (failure) {
      listener({ kind: "note", text: `not every name could be restored: ${failure}` });
    }
  }

  stop(): void {
    this.stopRun?.();
  }
}
