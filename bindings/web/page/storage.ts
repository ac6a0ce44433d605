// The notebooks in the browser's database. Each part of a record has a store, so that a keystroke
// does not write the files again.

import { type NotebookRecord, type Summary, newId } from "./record";

const DATABASE = "dfq-notebooks";
const VERSION = 1;
const PARTS = ["summary", "sheet", "names", "files"] as const;

/** The milliseconds between two writes. */
const PAUSE = 250;

export type Part = (typeof PARTS)[number];

function answer<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

let database: Promise<IDBDatabase> | undefined;

async function transaction<T>(mode: IDBTransactionMode, work: (store: (part: Part) => IDBObjectStore) => Promise<T>) {
  if (!database) {
    const request = indexedDB.open(DATABASE, VERSION);
    request.onupgradeneeded = () => PARTS.forEach((part) => request.result.createObjectStore(part));
    database = answer(request);
  }
  const open = (await database).transaction(PARTS, mode);
  const committed = new Promise((resolve, reject) => {
    open.oncomplete = resolve;
    open.onabort = () => reject(open.error);
  });
  const [result] = await Promise.all([work((part) => open.objectStore(part)), committed]);
  return result;
}

/** The latest comes first. A browser that forbids storage has none. */
export async function storedSummaries(): Promise<Summary[]> {
  const all = transaction("readonly", (store) => answer<Summary[]>(store("summary").getAll()));
  return (await all.catch(() => [])).sort((a, b) => b.savedAt - a.savedAt);
}

export function storedRecord(id: string): Promise<NotebookRecord | undefined> {
  return transaction("readonly", async (store) => {
    const [summary, sheet, names, files] = await Promise.all(PARTS.map((part) => answer(store(part).get(id))));
    return summary && { summary, sheet, names, files };
  });
}

export function deleteRecord(id: string): Promise<void> {
  return transaction("readwrite", async (store) => PARTS.forEach((part) => store(part).delete(id)));
}

export interface SaverEvents {
  /** `asCopy` tells that another tab had changed the notebook, so that this one has a new id. */
  saved(asCopy: boolean): void;
  failed(cause: unknown): void;
}

/** Writes a record soon after each change. */
export class Saver {
  private changed = new Set<Part>();
  private writing?: Promise<void>;
  private inFlight = false;

  constructor(
    private record: NotebookRecord,
    private events: SaverEvents,
  ) {}

  /** Whether closing the tab would lose something. */
  get isBehind(): boolean {
    return this.changed.size > 0 || this.inFlight;
  }

  mark(part: Part): void {
    this.changed.add(part);
    this.writing ??= this.catchUp().finally(() => (this.writing = undefined));
  }

  async settled(): Promise<void> {
    await this.writing;
  }

  private async catchUp(): Promise<void> {
    try {
      while (this.changed.size > 0) {
        this.inFlight = true;
        const asCopy = await this.write();
        this.inFlight = false;
        this.events.saved(asCopy);
        await new Promise((resume) => setTimeout(resume, PAUSE));
      }
    } catch (cause) {
      PARTS.forEach((part) => this.changed.add(part));
      this.events.failed(cause);
    }
  }

  private async write(): Promise<boolean> {
    const { record, changed } = this;
    const summary = { ...record.summary };
    const asCopy = await transaction("readwrite", async (store) => {
      const stored = await answer<Summary | undefined>(store("summary").get(summary.id));
      const isOvertaken = stored !== undefined && stored.revision !== summary.revision;
      if (isOvertaken) {
        summary.id = newId();
      }
      const firstCode = record.sheet.cells.find(({ code }) => code.trim())?.code ?? "";
      summary.firstLine = firstCode.trim().slice(0, 40).split("\n")[0] ?? "";
      summary.savedAt = Date.now();
      summary.revision += 1;
      const parts = stored && !isOvertaken ? changed.add("summary") : PARTS;
      parts.forEach((part) => store(part).put({ ...record, summary }[part], summary.id));
      changed.clear();
      return isOvertaken;
    });
    record.summary = summary;
    return asCopy;
  }
}
