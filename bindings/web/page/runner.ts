// Runs the cells of a notebook in the order in which they were asked for, and keeps account of it.

import type { Cell } from "./cell";
import { notify } from "./dom";
import { Engine } from "./engine";
import type { Runtime } from "./language";
import type { Output } from "./protocol";
import type { NotebookRecord, Run } from "./record";
import { showBusy, showProgress } from "./status";
import type { Saver } from "./storage";

export interface RunnerEvents {
  cells(): Cell[];
  helpAsked(): void;
  filesChanged(): void;
}

export class Runner {
  readonly engine: Engine;
  private waiting: Cell[] = [];
  /** It ends when nothing is left to do. */
  private work?: Promise<void>;
  private running?: Run;

  constructor(
    runtime: Runtime,
    private record: NotebookRecord,
    private saver: Saver,
    private events: RunnerEvents,
  ) {
    this.engine = new Engine(runtime, record, {
      progress: showProgress,
      changed: (part) => this.changed(part),
      restored: (lost) => this.markLost(lost),
    });
  }

  get isRunning(): boolean {
    return this.running !== undefined;
  }

  /** Restores the names. A cell that was running when its tab was closed did not end. */
  start(): void {
    for (const cell of this.events.cells()) {
      const { run } = cell.record;
      if (run?.outcome === "running") {
        const note: Output = { kind: "note", text: "the page was closed while this cell ran, so it must run again" };
        run.outcome = "stopped";
        run.outputs.push(note);
        cell.show(note);
        cell.refresh();
      }
    }
    this.proceed(() => this.engine.start());
  }

  private changed(part: "names" | "files"): void {
    if (this.running) {
      this.running.hadEffect = true;
    }
    this.saver.mark(part);
    if (part === "files") {
      this.events.filesChanged();
    }
  }

  private markLost(lost: Map<string, number>): void {
    for (const [name, id] of lost) {
      const cell = this.events.cells().find(({ record }) => record.id === id);
      cell?.record.run?.lost.push(name);
      cell?.refresh();
    }
    if (lost.size > 0) {
      const names = [...lost.keys()].map((name) => `\`${name}\``).join(", ");
      notify(`Too large or too slow to restore: ${names}. The cells that must run again are marked.`);
      this.record.sheet.disturbed = true;
      this.saver.mark("names");
      this.saver.mark("sheet");
    }
  }

  /** Takes a cell's last run off the account. One that changed nothing leaves no trace. */
  discardRun(cell: Cell): void {
    const { run } = cell.record;
    const { sheet } = this.record;
    if (run && run.outcome !== "running" && !run.hadEffect) {
      sheet.turns -= 1;
      for (const other of sheet.cells) {
        if (other.run && other.run.turn > run.turn) {
          other.run.turn -= 1;
        }
      }
      cell.record.run = undefined;
    }
  }

  add(cell: Cell): void {
    if (!this.waiting.includes(cell)) {
      this.waiting.push(cell);
      cell.queued = "waiting";
      cell.refresh();
      this.proceed();
    }
  }

  withdraw(cell: Cell): void {
    this.waiting = this.waiting.filter((other) => other !== cell);
    cell.queued = undefined;
  }

  /** Forgets all names and results, and runs these cells. */
  async runAfresh(cells: Cell[]): Promise<void> {
    await this.stop();
    Object.assign(this.record.sheet, { turns: 0, disturbed: false });
    for (const cell of this.events.cells()) {
      cell.record.run = cell.queued = undefined;
      cell.clearOutputs();
    }
    this.proceed(() => this.engine.forgetNames().then(() => this.saver.mark("names")));
    cells.forEach((cell) => this.add(cell));
    this.saver.mark("sheet");
    await this.work;
  }

  /** Stops the running cell and clears the waiting ones. */
  async stop(): Promise<void> {
    for (const cell of this.waiting.splice(0)) {
      cell.queued = "cleared";
      cell.refresh();
    }
    this.engine.stop();
    await this.work;
  }

  private proceed(first?: () => Promise<unknown>): void {
    const drain = async () => {
      showBusy(true);
      await first?.();
      for (let cell = this.waiting.shift(); cell; cell = this.waiting.shift()) {
        await this.run(cell);
      }
    };
    this.work ??= drain()
      .catch((cause) => notify(`The engine could not start: ${String(cause)}`))
      .finally(() => {
        this.work = undefined;
        showBusy(false);
      });
  }

  private async run(cell: Cell): Promise<void> {
    this.discardRun(cell);
    const { code, id } = cell.record;
    const turn = (this.record.sheet.turns += 1);
    const run: Run = { code, turn, outcome: "running", hadEffect: false, outputs: [], lost: [] };
    this.running = cell.record.run = run;
    cell.queued = undefined;
    cell.clearOutputs();
    showProgress(null);
    this.saver.mark("sheet");
    const files = new Set<string>();
    const show = (output: Output) => {
      // A checkpoint is written many times, and offered once.
      if (output.kind === "file" && files.size === files.add(output.name).size) {
        return;
      }
      run.outputs.push(output);
      cell.show(output);
      if (output.kind === "help") {
        this.events.helpAsked();
      }
      this.saver.mark("sheet");
    };
    await this.engine.run({ code, cell: id, width: cell.columns, show });
    const has = (kind: Output["kind"]) => run.outputs.some((output) => output.kind === kind);
    run.outcome = has("stopped") ? "stopped" : has("error") ? "failed" : "done";
    this.running = undefined;
    this.forgiveLosses(cell);
    this.saver.mark("sheet");
  }

  /** A name that is bound again is no longer missed. */
  private forgiveLosses(ended: Cell): void {
    for (const cell of this.events.cells()) {
      const { run } = cell.record;
      if (run && (run.lost.length > 0 || cell === ended)) {
        run.lost = run.lost.filter((name) => !this.record.names.values.has(name));
        cell.refresh();
      }
    }
  }
}
