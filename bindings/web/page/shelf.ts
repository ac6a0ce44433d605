// The notebooks of this browser and the lessons, and which of them is open.

import { button, byId, download, element, notify } from "./dom";
import { type Runtime, cutIntoCells, lessons } from "./language";
import { Notebook } from "./notebook";
import { type NotebookRecord, type Summary, newRecord } from "./record";
import { deleteRecord, storedRecord, storedSummaries } from "./storage";

/** Each tab remembers the id of its own notebook. */
const OPEN_KEY = "dfq-open-notebook-1";

/** A lesson is stored under this and its title, so that to choose it again is to go on with it. */
const LESSON_ID = "lesson: ";

const menu = byId("notebooks", HTMLSelectElement);

/** A browser may forbid storage, and then a reload opens the latest notebook. */
function tabMemory(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}

const labelOf = ({ title, firstLine }: Summary) => title || firstLine || "New notebook";

function lessonRecord(id: string): NotebookRecord | undefined {
  const index = lessons().findIndex(({ title }) => id === LESSON_ID + title);
  const lesson = lessons()[index];
  if (!lesson) {
    return undefined;
  }
  const cells = cutIntoCells(lesson.text);
  if (cells[0]) {
    // The first line of a lesson is its title, which the page shows as the heading.
    cells[0].prose = cells[0].prose.replace(/^Lesson \d+\..*\s*/, "");
  }
  const record = newRecord(`Lesson ${index + 1}. ${lesson.title}`, cells);
  record.summary.id = id;
  return record;
}

export class Shelf {
  notebook?: Notebook;
  private switching: Promise<unknown> = Promise.resolve();
  private listing = "";

  constructor(
    private runtime: Runtime,
    private helpAsked: () => void,
  ) {
    menu.addEventListener("change", () => this.openStored(menu.value));
  }

  /** Opens the notebook that this tab had, or else the latest. */
  async resume(): Promise<void> {
    await this.openStored(tabMemory()?.getItem(OPEN_KEY) ?? (await storedSummaries())[0]?.id ?? "");
  }

  private openStored(id: string): Promise<void> {
    return this.replace(async () => (await storedRecord(id).catch(() => undefined)) ?? lessonRecord(id) ?? newRecord("", []));
  }

  /** Opens a notebook that is not stored yet. The one that was open stays in the menu. */
  async open(record: NotebookRecord): Promise<void> {
    await this.replace(async () => record);
    if (this.notebook?.written.length) {
      this.notebook.saver.mark("sheet");
    }
  }

  /** A deleted lesson starts afresh. */
  async deleteOpen(): Promise<void> {
    const record = this.notebook?.record;
    if (record && confirm(`Delete “${labelOf(record.summary)}” from this browser, with its results and files?`)) {
      const remove = async () => {
        await deleteRecord(record.summary.id).catch(() => undefined);
        return lessonRecord(record.summary.id) ?? newRecord("", []);
      };
      await this.replace(remove, true);
    }
  }

  private replace(next: () => Promise<NotebookRecord>, isDeleting = false): Promise<void> {
    const change = async () => {
      const old = this.notebook;
      await old?.runner.stop();
      await old?.saver.settled();
      if (old?.saver.isBehind && !isDeleting && !confirm("This browser could not store the open notebook. Leave it, and lose it?")) {
        return this.list();
      }
      await old?.close();
      notify();
      this.show(await next());
    };
    const changed = this.switching.then(change);
    this.switching = changed.catch(() => undefined);
    return changed;
  }

  private show(record: NotebookRecord): void {
    let hasWarned = false;
    byId("title", HTMLElement).textContent = record.summary.title;
    byId("welcome", HTMLElement).hidden = record.summary.title !== "";
    byId("memory", HTMLSelectElement).value = String(record.sheet.budget);
    this.notebook = new Notebook(this.runtime, record, {
      saved: (asCopy) => {
        void this.list();
        if (asCopy) {
          notify("Another tab has changed this notebook, so your work here is kept as a copy.");
        }
      },
      failed: (cause) => {
        if (!hasWarned) {
          notify(`This browser does not store the notebook (${String(cause)}). Save it as a file, or a reload will lose it.`);
        }
        hasWarned = true;
      },
      filesChanged: () => this.listFiles(),
      helpAsked: this.helpAsked,
    });
    this.listFiles();
    void this.list();
  }

  private async list(): Promise<void> {
    const open = this.notebook?.record.summary;
    if (!open) {
      return;
    }
    tabMemory()?.setItem(OPEN_KEY, open.id);
    const course = lessons().map(({ title }, index) => [`${index + 1}. ${title}`, LESSON_ID + title]);
    const stored = [open, ...(await storedSummaries()).filter(({ id }) => id !== open.id)];
    const own = stored.filter(({ id }) => !course.some(([, lesson]) => lesson === id));
    const groups = { Lessons: course, "Your notebooks": own.map((summary) => [labelOf(summary), summary.id]) };
    // To fill the menu again would close it under the reader's hand.
    if (JSON.stringify(groups) !== this.listing) {
      this.listing = JSON.stringify(groups);
      menu.replaceChildren(
        ...Object.entries(groups).map(([label, entries]) =>
          Object.assign(element("optgroup", "", ...entries.map(([text, id]) => new Option(text, id))), { label }),
        ),
      );
    }
    if (menu.value !== this.notebook?.record.summary.id) {
      menu.value = this.notebook?.record.summary.id ?? "";
    }
  }

  private listFiles(): void {
    const { notebook } = this;
    const row = (name: string) =>
      element(
        "li",
        "",
        element("code", "", name),
        button("Download", () => download(name, notebook?.record.files.get(name) ?? "")),
        button("Remove", () => notebook?.setFile(name)),
      );
    byId("files", HTMLElement).replaceChildren(...[...(notebook?.record.files.keys() ?? [])].map(row));
  }
}
