// The editor of a cell's code: its keys, its colours and its completion.

import {
  type CompletionResult,
  acceptCompletion,
  autocompletion,
  selectedCompletion,
  startCompletion,
} from "@codemirror/autocomplete";
import { history, historyKeymap, insertNewlineKeepIndent, standardKeymap } from "@codemirror/commands";
import type { EditorState } from "@codemirror/state";
import { Decoration, EditorView, MatchDecorator, ViewPlugin, type ViewUpdate, keymap } from "@codemirror/view";
import type { Completion } from "./protocol";

export interface EditorEvents {
  changed(code: string): void;
  /** Enter was pressed. It tells whether the code was taken, or else needs another line. */
  entered(): boolean;
  /** An arrow key would leave the first line (-1) or the last (+1). */
  left(step: number): void;
  complete(line: string): Promise<Completion>;
}

/** The classes of the groups of the pattern below. */
const TOKENS = ["comment", "string", "keyword"].map((name) => Decoration.mark({ class: name }));

const tokens = new MatchDecorator({
  regexp: /(#.*)|("(?:[^"\\\n]|\\.)*"?)|\b(and|break|continue|else|for|if|in|mod|not|or|var|while)\b/g,
  decoration: (match) => TOKENS[match.slice(1).findIndex((group) => group)] ?? null,
});

const colours = ViewPlugin.define(
  (view) => ({
    marks: tokens.createDeco(view),
    update(update: ViewUpdate) {
      this.marks = tokens.updateDeco(update, this.marks);
    },
  }),
  { decorations: (plugin) => plugin.marks },
);

function commonStart(words: string[]): string {
  return words.reduce((common, word) => {
    while (!word.startsWith(common)) {
      common = common.slice(0, -1);
    }
    return common;
  });
}

const beforeCursor = (state: EditorState) => state.sliceDoc(0, state.selection.main.head);

export class Editor {
  private view: EditorView;
  /** A second Tab on the same text leaves the editor, so that the keyboard is never trapped. */
  private completed = "";

  constructor(
    parent: HTMLElement,
    code: string,
    private events: EditorEvents,
  ) {
    const keys = [
      { key: "Enter", run: (view: EditorView) => events.entered() || insertNewlineKeepIndent(view) },
      { key: "Shift-Enter", run: insertNewlineKeepIndent },
      { key: "Tab", run: () => this.tab() },
      { key: "ArrowUp", run: () => this.leave(-1) },
      { key: "ArrowDown", run: () => this.leave(+1) },
    ];
    const extensions = [
      keymap.of([...keys, ...standardKeymap, ...historyKeymap]),
      history(),
      colours,
      // No candidate is chosen until the reader chooses one, so Enter still runs the code.
      autocompletion({ override: [({ state, explicit }) => this.offers(state, explicit)], selectOnOpen: false, icons: false }),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Code", enterkeyhint: "go" }),
      EditorView.updateListener.of((update) => update.docChanged && events.changed(update.state.doc.toString())),
    ];
    this.view = new EditorView({ parent, doc: code, selection: { anchor: code.length }, extensions });
  }

  get hasFocus(): boolean {
    return this.view.hasFocus;
  }

  focus(): void {
    this.view.focus();
  }

  destroy(): void {
    this.view.destroy();
  }

  write(code: string): void {
    this.replace(0, this.view.state.doc.length, code);
  }

  private replace(from: number, to: number, insert: string): void {
    const anchor = from + this.view.state.toText(insert).length;
    this.view.dispatch({ changes: { from, to, insert }, selection: { anchor } });
  }

  /** Puts a candidate in place of what was typed, and of its closing quote if that is there already. */
  private choose(from: number, candidate: string): void {
    const { state } = this.view;
    const { head } = state.selection.main;
    const next = state.sliceDoc(head, head + 1);
    this.replace(from, /["']/.test(next) && candidate.endsWith(next) ? head + 1 : head, candidate);
  }

  private leave(step: number): boolean {
    const { view } = this;
    const cursor = view.state.selection.main;
    const edge = view.moveToLineBoundary(cursor, step > 0).head;
    const isAtEdge = edge === (step > 0 ? view.state.doc.length : 0);
    if (isAtEdge) {
      this.events.left(step);
    }
    return isAtEdge;
  }

  private async offers(state: EditorState, isAsked: boolean): Promise<CompletionResult | null> {
    const line = beforeCursor(state);
    // Unasked, a list appears only for a word that is well begun, or inside a string.
    if (!isAsked && !/(\p{L}\w\w|"[^"\s(),]*)$/u.test(line)) {
      return null;
    }
    const { head, candidates } = await this.events.complete(line);
    if (!isAsked && candidates.includes(line.slice(head.length))) {
      return null;
    }
    const options = candidates.map((label) => ({ label, apply: () => this.choose(head.length, label) }));
    return { from: head.length, options, filter: false };
  }

  private tab(): boolean {
    const line = beforeCursor(this.view.state);
    if (selectedCompletion(this.view.state)) {
      return acceptCompletion(this.view);
    } else if (!line.trim() || line === this.completed) {
      return false;
    }
    this.completed = line;
    void this.events.complete(line).then(({ head, candidates }) => {
      if (candidates.length > 0 && beforeCursor(this.view.state) === line) {
        this.choose(head.length, commonStart(candidates));
        this.completed = beforeCursor(this.view.state);
      }
      if (candidates.length > 1) {
        startCompletion(this.view);
      }
    });
    return true;
  }
}
