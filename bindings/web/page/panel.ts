// A lesson or a script beside the prompt. Nothing in it runs until the reader says so.

import { byId, element, onClick } from "./dom";
import type { Engine } from "./engine";
import type { Step } from "./protocol";

/** Lines of prose flow together; an empty line starts a paragraph. */
function paragraphs(prose: string): HTMLElement[] {
  return prose
    .split(/\n\s*\n/)
    .filter((text) => text)
    .map((text) => element("p", "", text));
}

export class Panel {
  /** The script on show, if it came from a file or a link. */
  script?: string;
  private steps: Step[] = [];
  private position = 0;
  private busy = false;
  private back = onClick("back", () => this.go(this.position - 1));
  private next = onClick("next", () => this.advance(this.position + 1));
  private all = onClick("all", () => this.advance(this.steps.length));

  constructor(
    private engine: Engine,
    private run: (command: string) => Promise<boolean>,
  ) {}

  /** A script from outside is shown whole, so that the reader sees all that would run. */
  async open(title: string, text: string, fromOutside: boolean): Promise<void> {
    this.steps = await this.engine.ask("steps", text);
    this.script = fromOutside ? text : undefined;
    byId("title", HTMLElement).textContent = title;
    byId("source", HTMLElement).textContent = text;
    byId("whole", HTMLDetailsElement).open = fromOutside;
    byId("script", HTMLElement).hidden = false;
    byId("welcome", HTMLElement).hidden = true;
    this.go(0);
  }

  private go(position: number): void {
    this.position = Math.max(0, position);
    const step = this.steps[this.position];
    const code = step?.code ? [element("pre", "command", step.code)] : [];
    byId("step", HTMLElement).replaceChildren(...paragraphs(step?.prose ?? ""), ...code);
    byId("count", HTMLElement).textContent = step
      ? `Step ${this.position + 1} of ${this.steps.length}`
      : "That was the last step.";
    this.next.textContent = step?.code === "" ? "Next" : "Run step";
    // A disabled button would drop the keyboard's focus.
    this.back.ariaDisabled = String(this.position === 0);
    this.next.ariaDisabled = this.all.ariaDisabled = String(!step);
  }

  private async advance(end: number): Promise<void> {
    if (this.busy) {
      return;
    }
    this.busy = true;
    const steps = this.steps;
    for (const step of steps.slice(this.position, end)) {
      const succeeded = !step.code || (await this.run(step.code));
      if (!succeeded || steps !== this.steps) {
        break;
      }
      this.go(this.position + 1);
    }
    this.busy = false;
  }
}
