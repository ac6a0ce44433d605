// The input line, with its history and its completion.

import { byId, element } from "./dom";
import type { Engine } from "./engine";

const HISTORY_KEY = "dfq-history-1";
const HISTORY_LENGTH = 500;
const LISTED_CANDIDATES = 30;

// A browser may forbid storage, and then the history lasts as long as the page.
function storedHistory(): string[] {
  try {
    const stored: unknown = JSON.parse(localStorage.getItem(HISTORY_KEY) ?? "[]");
    return Array.isArray(stored) ? stored.filter((entry) => typeof entry === "string") : [];
  } catch {
    return [];
  }
}

function store(command: string): void {
  try {
    const history = [...storedHistory(), command].slice(-HISTORY_LENGTH);
    localStorage.setItem(HISTORY_KEY, JSON.stringify(history));
  } catch {
    return;
  }
}

function commonStart(words: string[]): string {
  return words.reduce((common, word) => {
    while (!word.startsWith(common)) {
      common = common.slice(0, -1);
    }
    return common;
  });
}

export class Prompt {
  private input = byId("input", HTMLTextAreaElement);
  private candidates = byId("candidates", HTMLElement);
  private history = storedHistory();
  private position = this.history.length;
  private draft = "";
  /** A second Tab on the same text leaves the prompt, so that the keyboard is never trapped. */
  private completed = "";

  constructor(
    private engine: Engine,
    private run: (command: string) => unknown,
  ) {
    this.input.addEventListener("keydown", (event) => this.press(event));
    this.input.addEventListener("input", () => this.changed());
    byId("prompt", HTMLFormElement).addEventListener("submit", (event) => {
      event.preventDefault();
      void this.submit();
    });
  }

  private changed(): void {
    this.input.rows = Math.min(8, this.input.value.split("\n").length);
    this.candidates.replaceChildren();
    this.completed = "";
  }

  private write(before: string, after = ""): void {
    this.input.value = before + after;
    this.input.setSelectionRange(before.length, before.length);
    this.changed();
  }

  private press(event: KeyboardEvent): void {
    const before = this.input.value.slice(0, this.input.selectionStart);
    const after = this.input.value.slice(this.input.selectionEnd);
    if (event.shiftKey || event.isComposing) {
      return;
    } else if (event.key === "Enter") {
      void this.submit();
    } else if (event.key === "Tab" && before.trim() && before !== this.completed) {
      void this.complete(before, after);
    } else if (event.key === "ArrowUp" && !before.includes("\n")) {
      this.recall(-1);
    } else if (event.key === "ArrowDown" && !after.includes("\n")) {
      this.recall(+1);
    } else {
      return;
    }
    event.preventDefault();
  }

  private recall(step: number): void {
    if (this.position === this.history.length) {
      this.draft = this.input.value;
    }
    this.position = Math.max(0, Math.min(this.history.length, this.position + step));
    this.write(this.history[this.position] ?? this.draft);
  }

  private async submit(): Promise<void> {
    const command = this.input.value;
    if (!command.trim()) {
      return;
    }
    this.write("");
    // An empty line ends an input that is still open, so that its error can be seen.
    if (!command.endsWith("\n") && (await this.engine.ask("isUnfinished", command))) {
      return this.write(`${command}\n${this.input.value}`);
    }
    if (command !== this.history.at(-1)) {
      this.history.push(command);
      store(command);
    }
    this.position = this.history.length;
    this.run(command.trimEnd());
  }

  private async complete(before: string, after: string): Promise<void> {
    this.completed = before;
    const { head, candidates } = await this.engine.ask("complete", before);
    if (this.input.value !== before + after || candidates.length === 0) {
      return;
    }
    this.write(head + commonStart(candidates), after);
    this.completed = head + commonStart(candidates);
    const offer = (candidate: string) => {
      const button = element("button", "", candidate);
      button.type = "button";
      button.addEventListener("click", () => {
        this.write(head + candidate, after);
        this.input.focus();
      });
      return button;
    };
    if (candidates.length > 1) {
      this.candidates.append(...candidates.slice(0, LISTED_CANDIDATES).map(offer));
    }
  }
}
