// A notebook as plain data. The browser stores these records, so a change to them needs a new
// version in storage.ts.

import type { Bytes, Output } from "./protocol";

/** What a link or a script says of a cell. */
export interface Draft {
  prose: string;
  code: string;
  skipped?: boolean;
}

export interface Run {
  /** The code as it was then. */
  code: string;
  /** Its place among the runs since the notebook last started with no names, from 1. */
  turn: number;
  outcome: "running" | "done" | "failed" | "stopped";
  /** Whether it changed a name, a file or the state of `random`. */
  hadEffect: boolean;
  outputs: Output[];
  /** The names that it bound, and that could not be restored. */
  lost: string[];
}

export interface CellRecord extends Draft {
  id: number;
  run?: Run;
}

export interface Sheet {
  cells: CellRecord[];
  /** It gives each new cell its id. */
  cellsMade: number;
  /** The cell at which the reader is. */
  current: number;
  turns: number;
  /** Whether a file has changed or a name was lost between the runs. */
  disturbed: boolean;
  /** The memory that one computation may take, in bytes. */
  budget: number;
}

/** All that a new engine needs to take the place of an earlier one. */
export interface Names {
  /** Each name, and `%`, with the cell that bound it, and its value as text unless that is too large. */
  values: Map<string, { cell: number; text?: string }>;
  /** A script that declares the variables and seeds `random`. */
  preamble: string;
}

export interface Summary {
  id: string;
  /** A notebook with no title goes by its first line. */
  title: string;
  firstLine: string;
  savedAt: number;
  /** It grows with each write, so that a tab sees when another has written. */
  revision: number;
}

export interface NotebookRecord {
  summary: Summary;
  sheet: Sheet;
  names: Names;
  files: Map<string, Bytes>;
}

/** WebAssembly has 4 GiB at most, and a phone gives less. */
export const DEFAULT_BUDGET = 2 ** 30;

export const newId = (): string => crypto.getRandomValues(new Uint32Array(2)).join("-");
export const noNames = (): Names => ({ values: new Map(), preamble: "" });
export const isRunnable = (cell: Draft): boolean => !cell.skipped && cell.code.trim() !== "";

export function newRecord(title: string, drafts: Draft[], files = new Map<string, Bytes>()): NotebookRecord {
  const cells = drafts.map(({ prose, code, skipped }, id) => ({ id, prose, code, skipped }));
  return {
    summary: { id: newId(), title, firstLine: "", savedAt: 0, revision: 0 },
    sheet: { cells, cellsMade: cells.length, current: 0, turns: 0, disturbed: false, budget: DEFAULT_BUDGET },
    names: noNames(),
    files,
  };
}

/** Why running the cells from the top may not give the results on show, if there is a reason. */
export function whyNotReproducible({ cells, turns, disturbed }: Sheet): string | undefined {
  const ran = cells.filter(isRunnable).slice(0, turns);
  if (cells.some(({ code, run }) => run && run.code !== code)) {
    return "a cell was edited after it ran";
  } else if (cells.some(({ run }) => run?.outcome === "stopped" || run?.outcome === "running")) {
    return "a cell did not run to its end";
  } else if (ran.length < turns || ran.some(({ run }, index) => run?.turn !== index + 1)) {
    return "the cells did not run once each, from the top";
  }
  return disturbed ? "a file changed or a name was lost after cells had run" : undefined;
}
