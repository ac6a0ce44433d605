// One cell on the page: its prose, its code, its results and its buttons.

import { button, columnsOf, element, withCode } from "./dom";
import { Editor } from "./editor";
import { whyUnfinished } from "./language";
import { type Sources, render } from "./output";
import type { Completion, Output } from "./protocol";
import type { CellRecord } from "./record";

/** What a cell asks of its notebook. */
export interface CellEvents extends Sources {
  edited(): void;
  focused(cell: Cell): void;
  run(cell: Cell): void;
  /** The reader goes on to the next cell without running this one. */
  passed(cell: Cell): void;
  left(cell: Cell, step: number): void;
  addBelow(cell: Cell): void;
  remove(cell: Cell): void;
  complete(line: string): Promise<Completion>;
}

/** Lines of prose flow together; an empty line starts a paragraph. */
function paragraphs(prose: string): HTMLElement[] {
  const texts = prose.split(/\n\s*\n/).filter((text) => text.trim());
  return texts.map((text) => element("p", "", ...withCode(text)));
}

export class Cell {
  readonly node = element("section", "cell");
  readonly editor: Editor;
  /** Whether it is queued behind other work, or was when Stop was pressed. */
  queued?: "waiting" | "cleared";
  private prose = element("div", "prose");
  private remark = element("p", "remark");
  private outputs = element("div", "outputs");
  private skipButton = button("Skip", () => this.toggleSkipped());
  /** Why Enter added a line, where it would have run the code. */
  private unfinished?: string;

  constructor(
    readonly record: CellRecord,
    private events: CellEvents,
  ) {
    const code = element("div", "code");
    this.editor = new Editor(code, record.code, {
      changed: (text) => this.change(text),
      entered: () => this.enter(),
      left: (step) => events.left(this, step),
      complete: events.complete,
    });
    const tools = element(
      "div",
      "tools",
      this.skipButton,
      button("Edit text", () => this.editProse(), "annotate"),
      button("Add below", () => events.addBelow(this)),
      button("Delete", () => events.remove(this)),
    );
    const input = element("div", "input", code, button("Run", () => events.run(this), "run"));
    this.remark.role = "status";
    this.outputs.ariaLive = "polite";
    this.node.append(this.prose, input, this.remark, this.outputs, tools);
    this.node.addEventListener("focusin", () => events.focused(this));
    this.node.addEventListener("click", ({ target }) => target instanceof HTMLButtonElement || events.focused(this));
    this.prose.append(...paragraphs(record.prose));
    this.outputs.append(...(record.run?.outputs ?? []).map((output) => render(output, events)));
    this.refresh();
  }

  get isEmpty(): boolean {
    return !this.record.code.trim() && !this.record.prose && !this.record.run;
  }

  get columns(): number {
    return columnsOf(this.outputs);
  }

  private change(code: string): void {
    this.record.code = code;
    this.unfinished &&= whyUnfinished(code);
    this.refresh();
    this.events.edited();
  }

  private enter(): boolean {
    const { code } = this.record;
    // An empty line ends an input that is still open, so that its error can be seen.
    this.unfinished = /\n\s*$/.test(code) ? undefined : whyUnfinished(code);
    if (!this.unfinished) {
      this.events.run(this);
    }
    return !this.unfinished;
  }

  private toggleSkipped(): void {
    this.record.skipped = !this.record.skipped;
    this.refresh();
    this.events.edited();
    if (this.record.skipped) {
      this.events.passed(this);
    }
  }

  private editProse(): void {
    const field = element("textarea", "", this.record.prose);
    field.ariaLabel = "Text above the code";
    field.rows = Math.max(2, this.record.prose.split("\n").length);
    field.addEventListener("input", () => {
      this.record.prose = field.value.trim();
      this.events.edited();
    });
    field.addEventListener("blur", () => this.prose.replaceChildren(...paragraphs(this.record.prose)), { once: true });
    this.prose.replaceChildren(field);
    field.focus();
  }

  clearOutputs(): void {
    this.unfinished = undefined;
    this.outputs.replaceChildren();
    this.refresh();
  }

  show(output: Output): void {
    this.outputs.append(render(output, this.events));
  }

  /** What the reader must know of the cell's state, if anything. */
  private state(): [name: string, remark: string] {
    const { code, run, skipped } = this.record;
    if (this.queued === "waiting") {
      return ["waiting", "Waiting."];
    } else if (run?.outcome === "running") {
      return ["running", ""];
    } else if (this.unfinished) {
      return ["open", `${this.unfinished}, so the code goes on. Enter on an empty line runs it as it is.`];
    } else if (skipped) {
      return ["skipped", "Skipped: Run all leaves it out."];
    } else if (this.queued === "cleared") {
      return ["cleared", "Not run: Stop cleared it."];
    } else if (run && run.code !== code) {
      return ["stale", "Edited since it ran."];
    } else if (run && run.lost.length > 0) {
      return ["stale", `Run it again to get back ${run.lost.map((name) => `\`${name}\``).join(", ")}.`];
    }
    return [run?.outcome ?? "new", ""];
  }

  refresh(): void {
    const [state, remark] = this.state();
    this.node.dataset.state = state;
    this.node.classList.toggle("blank", this.isEmpty);
    this.node.classList.toggle("prose-only", this.record.prose !== "" && this.record.code === "");
    this.outputs.ariaBusy = String(state === "running");
    this.skipButton.textContent = this.record.skipped ? "Do not skip" : "Skip";
    if (remark !== this.remark.dataset.text) {
      this.remark.dataset.text = remark;
      this.remark.replaceChildren(...(remark ? withCode(remark) : []));
    }
  }
}
