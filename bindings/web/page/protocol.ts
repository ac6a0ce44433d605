// The messages between the page and its worker.

export type Bytes = Uint8Array<ArrayBuffer>;

export type Typeset =
  | { kind: "formula"; latex: string; text?: string }
  | { kind: "text"; text: string }
  | { kind: "lines"; lines: Typeset[] }
  | { kind: "table"; columns: string[]; rows: Typeset[][]; caption: string | null };

export type Form = "text" | "latex" | "csv";

export interface Result {
  kind: "result";
  shown: Typeset;
  svg: string | null;
  forms: Partial<Record<Form, string | null>>;
  /** A large result comes without its forms. The worker that made it gives them under this number. */
  kept?: number;
}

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
  | Result
  | { kind: "text" | "note" | "assigned" | "held"; text: string }
  /** `finished` counts the characters of the statements that ran before the one that failed. */
  | { kind: "error"; message: string; hint: string | null; place: Place | null; finished?: number }
  | { kind: "file"; name: string }
  | { kind: "help" }
  | { kind: "stopped" };

export interface Stage {
  task: string;
  fraction: number;
}

export type Report =
  | Output
  | { kind: "progress"; stage: Stage | null; sweeping: boolean }
  /** The script has ended, and only the saving of its names is left. */
  | { kind: "returned" }
  | { kind: "changed"; bound: string[]; unbound: string[]; preamble: string }
  | { kind: "saved"; name: string; text: string }
  | { kind: "written"; name: string; content: Bytes; appends: boolean }
  | { kind: "reply"; value: unknown }
  /** A fault of dfq, or else the end of the browser's memory or stack. */
  | { kind: "crashed"; cause: string; isFault?: boolean };

export interface Completion {
  /** The text before what is replaced. */
  head: string;
  candidates: string[];
}

/** What the worker does on request. */
export interface Services {
  start(module: WebAssembly.Module, preamble: string): void;
  /** The run stops once the object URL `leave` is revoked. */
  run(text: string, width: number, budget: number, leave: string): void;
  restore(name: string, saved: string): boolean;
  setFile(name: string, content: Bytes | undefined): void;
  form(result: number, form: Form): string | undefined;
  complete(line: string): Completion;
}

export interface Request {
  service: keyof Services;
  parameters: unknown[];
}
