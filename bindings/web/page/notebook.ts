// The open notebook: its cells in order, the reader's place among them, and its files.

import { Cell, type CellEvents } from "./cell";
import { button, byId, notify } from "./dom";
import { recall, remember } from "./history";
import type { Runtime } from "./language";
import type { Bytes } from "./protocol";
import { type CellRecord, type NotebookRecord, isRunnable } from "./record";
import { Runner } from "./runner";
import { Saver, type SaverEvents } from "./storage";

export interface NotebookEvents extends SaverEvents {
  filesChanged(): void;
  helpAsked(): void;
}

const list = byId("cells", HTMLElement);
const scroller = byId("sheet", HTMLElement);

/** The window scrolls until the next cell is in view, or takes this share of it. */
const NEXT_CELL_SHARE = 0.6;

export class Notebook {
  readonly saver: Saver;
  readonly runner: Runner;
  private cells: Cell[] = [];
  private current?: Cell;
  /** The cell whose results the window follows, until the reader scrolls. */
  private followed?: Cell;
  private growth = new ResizeObserver(() => this.follow());
  private listening = new AbortController();

  private cellEvents: CellEvents = {
    edited: () => this.edited(),
    focused: (cell) => this.moveTo(cell),
    run: (cell) => this.run(cell),
    passed: (cell) => this.advance(cell),
    left: (cell, step) => this.leave(cell, step),
    addBelow: (cell) => this.goTo(this.insert(this.cells.indexOf(cell) + 1)),
    remove: (cell) => this.remove(cell),
    complete: (line) => this.runner.engine.complete(line),
    form: (result, form) => this.runner.engine.form(result, form),
    file: (name) => this.record.files.get(name),
  };

  constructor(
    runtime: Runtime,
    readonly record: NotebookRecord,
    private events: NotebookEvents,
  ) {
    this.saver = new Saver(record, events);
    this.runner = new Runner(runtime, record, this.saver, {
      cells: () => this.cells,
      helpAsked: events.helpAsked,
      filesChanged: events.filesChanged,
    });
    this.cells = record.sheet.cells.map((cell) => new Cell(cell, this.cellEvents));
    list.replaceChildren(...this.cells.map(({ node }) => node));
    const last = this.lastCell();
    const place = this.cells.find((cell) => cell.record.id === record.sheet.current) ?? last;
    scroller.scrollTop = 0;
    this.goTo(place);
    this.followed = this.cells[this.cells.indexOf(place) - 1];
    this.growth.observe(list);
    for (const type of ["wheel", "touchmove", "pointerdown", "keydown"]) {
      const options = { capture: true, passive: true, signal: this.listening.signal };
      scroller.addEventListener(type, () => (this.followed = undefined), options);
    }
    this.runner.start();
  }

  /** The cells that hold something. */
  get written(): CellRecord[] {
    return this.record.sheet.cells.filter(({ prose, code }) => prose || code.trim());
  }

  private insert(index: number, record?: CellRecord): Cell {
    const { sheet } = this.record;
    const cell = new Cell(record ?? { id: sheet.cellsMade++, prose: "", code: "" }, this.cellEvents);
    list.insertBefore(cell.node, this.cells[index]?.node ?? null);
    this.cells.splice(index, 0, cell);
    sheet.cells.splice(index, 0, cell.record);
    return cell;
  }

  /** The notebook ends in a cell for the reader's next command. */
  private lastCell(): Cell {
    const last = this.cells.at(-1);
    return last?.isEmpty ? last : this.insert(this.cells.length);
  }

  private remove(cell: Cell): void {
    const index = this.cells.indexOf(cell);
    if (cell.record.run?.outcome === "running") {
      return notify("This cell is running. Stop it first.");
    }
    this.runner.withdraw(cell);
    this.runner.discardRun(cell);
    this.cells.splice(index, 1);
    this.record.sheet.cells.splice(index, 1);
    cell.editor.destroy();
    cell.node.remove();
    const last = this.lastCell();
    this.goTo(this.cells[index] ?? last);
    this.edited();
    const undo = () => {
      this.goTo(this.insert(Math.min(index, this.cells.length - 1), cell.record));
      this.edited();
      notify();
    };
    if (!cell.isEmpty) {
      notify("The cell is deleted. The names that it bound are still bound. ", button("Undo", undo));
    }
  }

  private edited(): void {
    this.saver.mark("sheet");
  }

  private moveTo(cell: Cell): void {
    if (cell !== this.current && this.cells.includes(cell)) {
      this.current?.node.classList.remove("current");
      this.current = cell;
      cell.node.classList.add("current");
      // The place is saved with the next change, so that only looking at a notebook writes nothing.
      this.record.sheet.current = cell.record.id;
    }
  }

  private goTo(cell: Cell): void {
    // On a phone the focus brings up the keyboard, which would hide half of a lesson.
    const wantsFocus = !matchMedia("(pointer: coarse)").matches || this.current?.editor.hasFocus;
    this.moveTo(cell);
    if (wantsFocus) {
      cell.editor.focus();
    }
  }

  /** Puts the focus back in the code. */
  focus(): void {
    this.goTo(this.current ?? this.lastCell());
  }

  /** Scrolls down to the next cell, but keeps the start of the followed cell's results in view. */
  private follow(): void {
    const input = this.followed?.node.querySelector(".input");
    if (input && this.current) {
      const window = scroller.getBoundingClientRect();
      const next = this.current.node.getBoundingClientRect();
      const wanted = Math.min(next.bottom, next.top + NEXT_CELL_SHARE * window.height) - window.bottom;
      const limit = this.current.isEmpty ? Infinity : input.getBoundingClientRect().top - window.top - 8;
      scroller.scrollTop += Math.min(Math.max(0, wanted), limit);
    }
  }

  private advance(from: Cell): void {
    const last = this.lastCell();
    const later = this.cells.slice(this.cells.indexOf(from) + 1);
    const next = later.find(({ record }) => isRunnable(record) || !(record.prose || record.skipped)) ?? last;
    this.goTo(next);
    this.followed = from;
    this.follow();
    this.edited();
  }

  private leave(cell: Cell, step: number): void {
    if (cell === this.cells.at(-1)) {
      return cell.editor.write(recall(step, cell.record.code));
    }
    const neighbour = this.cells[this.cells.indexOf(cell) + step];
    if (neighbour) {
      this.goTo(neighbour);
      neighbour.node.querySelector(".input")?.scrollIntoView({ block: "nearest" });
    }
  }

  private run(cell: Cell): void {
    if (cell.record.code.trim()) {
      remember(cell.record.code.trimEnd());
      cell.record.skipped = false;
      this.runner.add(cell);
    }
    if (!cell.isEmpty) {
      this.advance(cell);
    }
  }

  /** Runs some code in a new cell at the end. */
  append(code: string): void {
    const cell = this.lastCell();
    cell.editor.write(code);
    this.run(cell);
  }

  async runAll(): Promise<void> {
    const cells = this.cells.filter(({ record }) => isRunnable(record));
    const last = cells.at(-1);
    if (!last) {
      return;
    }
    notify();
    const done = this.runner.runAfresh(cells);
    this.advance(last);
    await done;
    const failed = cells.filter(({ record }) => record.run?.outcome === "failed");
    if (failed.length > 0) {
      const show = button("Show", () => failed[0]?.node.scrollIntoView());
      notify(`${failed.length} of the ${cells.length} cells failed. The cells after a failure ran all the same. `, show);
    }
  }

  /** The reader's Stop. Unlike leaving the notebook, it also cuts short the restoring of names. */
  stop(): void {
    this.runner.engine.hurry();
    void this.runner.stop();
  }

  /** With no content it removes the file. */
  setFile(name: string, content?: Bytes): void {
    const { sheet } = this.record;
    sheet.disturbed ||= sheet.cells.some(({ run }) => run?.code.includes(name) && run.outcome !== "failed");
    void this.runner.engine.setFile(name, content);
    this.saver.mark("files");
    this.edited();
    this.events.filesChanged();
  }

  setBudget(bytes: number): void {
    this.record.sheet.budget = bytes;
    this.edited();
  }

  async close(): Promise<void> {
    await this.runner.stop();
    await this.saver.settled();
    this.runner.engine.close();
    this.growth.disconnect();
    this.listening.abort();
    this.cells.forEach(({ editor }) => editor.destroy());
  }
}
