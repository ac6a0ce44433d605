// The commands with their results, and the progress of the one that runs.

import { byId, element, onClick } from "./dom";
import type { Engine } from "./engine";
import { render } from "./output";
import type { Output } from "./protocol";

/** A loop that prints for ever must not freeze the page, or Stop could not be pressed. */
const MOST_OUTPUTS = 2000;

export class Transcript {
  /** The commands that ran to their end. */
  readonly commands: string[] = [];
  private log = byId("log", HTMLElement);
  private status = byId("status", HTMLElement);
  private task = byId("task", HTMLElement);
  private bar = byId("progress", HTMLProgressElement);
  private running = 0;
  private scrollPending = false;

  constructor(private engine: Engine) {
    onClick("stop", () => engine.stop());
    document.addEventListener("keydown", (event) => {
      if (event.key === "Escape") {
        engine.stop();
      }
    });
    // A plot has its height only once it has loaded.
    this.log.addEventListener("load", () => this.scrollToEnd(), true);
  }

  private scrollToEnd(): void {
    if (!this.scrollPending) {
      this.scrollPending = true;
      requestAnimationFrame(() => {
        this.scrollPending = false;
        this.log.scrollTop = this.log.scrollHeight;
      });
    }
  }

  /** The characters of fixed width that fit a line. */
  private columns(): number {
    const size = parseFloat(getComputedStyle(this.log).fontSize);
    return Math.min(100, Math.floor(this.log.clientWidth / (0.6 * size)) - 2);
  }

  add(...nodes: HTMLElement[]): HTMLElement {
    const entry = element("div", "entry", ...nodes);
    this.log.append(entry);
    this.scrollToEnd();
    return entry;
  }

  async run(command: string): Promise<boolean> {
    const entry = this.add(element("pre", "command", command));
    let count = 0;
    const listen = (output: Output) => {
      if (output.kind === "progress") {
        this.task.textContent = output.task;
        this.bar.value = output.fraction;
        return;
      }
      count += 1;
      if (count <= MOST_OUTPUTS || output.kind === "error" || output.kind === "stopped") {
        entry.append(render(output));
      } else if (count === MOST_OUTPUTS + 1) {
        entry.append(render({ kind: "note", text: "further output of this command is not shown" }));
      }
      this.scrollToEnd();
    };
    this.setRunning(+1);
    const succeeded = await this.engine.run(command, this.columns(), listen);
    this.setRunning(-1);
    entry.classList.add("done");
    if (succeeded) {
      this.commands.push(command);
    }
    return succeeded;
  }

  private setRunning(change: number): void {
    this.running += change;
    this.status.hidden = this.running === 0;
    this.log.ariaBusy = String(this.running > 0);
    this.task.textContent = "working";
    this.bar.removeAttribute("value");
    this.scrollToEnd();
  }
}
