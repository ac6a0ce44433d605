// The messages between the page and its worker.

export type Typeset =
  | { kind: "formula"; latex: string }
  | { kind: "text"; text: string }
  | { kind: "table"; columns: string[]; rows: Typeset[][]; caption: string | null };

export interface Place {
  name: string;
  line: number;
  column: number;
  before: string;
  marked: string;
  after: string;
}

/** What a running script gives the reader. */
export type Output =
  | Typeset
  | { kind: "plot"; svg: string; table: Typeset }
  | { kind: "note" | "assigned"; text: string }
  | { kind: "error"; message: string; hint: string | null; place: Place | null }
  | { kind: "file"; name: string; content: Uint8Array<ArrayBuffer> }
  | { kind: "progress"; task: string; fraction: number }
  | { kind: "stopped" };

export type Report =
  | Output
  | { kind: "finished"; statement: string }
  | { kind: "snapshot"; saved: string }
  | { kind: "reply"; value: unknown }
  | { kind: "crashed"; cause: string };

export interface Step {
  prose: string;
  code: string;
}

export interface Lesson {
  title: string;
  text: string;
}

/** What the worker does on request. */
export interface Services {
  /** The run stops once the object URL `leave` is revoked. */
  run(text: string, width: number, leave: string): boolean;
  restore(saved: string, statements: string[]): string | undefined;
  addFile(name: string, content: Uint8Array): undefined;
  complete(line: string): { head: string; candidates: string[] };
  isUnfinished(text: string): boolean;
  steps(text: string): Step[];
  lessons(): Lesson[];
}

export interface Request {
  service: keyof Services;
  parameters: unknown[];
}
