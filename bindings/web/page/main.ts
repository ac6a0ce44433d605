// Puts the page together: the buttons of its header, opened files and links.

import { byId, notify, onClick } from "./dom";
import { Help } from "./help";
import { loadRuntime } from "./language";
import { linked } from "./link";
import type { Notebook } from "./notebook";
import type { Bytes } from "./protocol";
import { newRecord } from "./record";
import { fromScript } from "./script";
import { save, share } from "./sharing";
import { Shelf } from "./shelf";

/** What `save` writes is no document to read, but a file for `load`. */
const SAVED_SESSION = "# dfq save format";

function isDocument(name: string, content: Bytes): boolean {
  return /\.dfq$/i.test(name) && new TextDecoder().decode(content.slice(0, SAVED_SESSION.length)) !== SAVED_SESSION;
}

/** A script opens as a new notebook, which has the files of the last one too. */
async function openFiles(shelf: Shelf, chosen: File[]): Promise<void> {
  const read = async (file: File) => [file.name, new Uint8Array(await file.arrayBuffer())] as const;
  const files = await Promise.all(chosen.map(read));
  const script = files.find(([name, content]) => isDocument(name, content));
  const data = files.filter((file) => file !== script);
  if (script) {
    const [name, content] = script;
    // The script is a file of the notebook that was open, which may want to `load` or `read` it.
    if (shelf.notebook?.written.length) {
      shelf.notebook.setFile(name, content);
    }
    const carried = [...(shelf.notebook?.record.files ?? [])].filter(([other]) => other !== name);
    await shelf.open(newRecord(name, fromScript(content), new Map([...carried, ...data])));
  } else {
    data.forEach(([name, content]) => shelf.notebook?.setFile(name, content));
    shelf.notebook?.focus();
  }
  if (data.length > 0) {
    const names = data.map(([name]) => `\`${name}\``).join(", ");
    notify(`The notebook now holds ${names}, for \`read\`, \`read_terms\` or \`load\`.`);
  }
}

/** Opens the notebook of the address, if it has one, and runs none of it. */
async function openLink(shelf: Shelf): Promise<void> {
  const record = await linked(location.hash).catch((cause: Error) => cause);
  if (record && !(record instanceof Error)) {
    record.summary.title ||= "A shared notebook";
    await shelf.open(record);
    await shelf.notebook?.saver.settled();
    // From now on a reload must give the reader's own copy, with their work in it.
    if (!shelf.notebook?.saver.isBehind) {
      history.replaceState(null, "", location.pathname + location.search);
      notify("Nothing in this shared notebook has run yet. Run its cells one by one, or Run all.");
    }
  } else if (!shelf.notebook) {
    await shelf.resume();
  }
  if (record instanceof Error) {
    notify(record.message);
  }
}

async function start(): Promise<void> {
  // A formula is fitted by its width, which is known only with its fonts.
  const fonts = [...document.fonts].map((font) => font.load().catch(() => undefined));
  const [runtime] = await Promise.all([loadRuntime(), ...fonts]);
  const shelf: Shelf = new Shelf(runtime, () => help.open());
  const help = new Help(runtime, { closed: () => shelf.notebook?.focus(), adopt: (code) => shelf.notebook?.append(code) });
  const more = byId("more", HTMLDetailsElement);
  const command = (id: string, action: (notebook: Notebook) => unknown) =>
    onClick(id, () => {
      more.open = false;
      if (shelf.notebook) {
        action(shelf.notebook);
        shelf.notebook.focus();
      }
    });

  const chooser = byId("file", HTMLInputElement);
  chooser.addEventListener("change", () => openFiles(shelf, [...(chooser.files ?? [])]).finally(() => (chooser.value = "")));
  const memory = byId("memory", HTMLSelectElement);
  memory.addEventListener("change", () => shelf.notebook?.setBudget(Number(memory.value)));
  command("try", (notebook) => notebook.append(byId("example", HTMLElement).textContent));
  command("run-all", (notebook) => notebook.runAll());
  command("stop", (notebook) => notebook.stop());
  command("share", share);
  command("save", save);
  command("open", () => chooser.click());
  command("new", () => shelf.open(newRecord("", [])));
  command("delete", () => shelf.deleteOpen());

  addEventListener("click", (event) => (more.open &&= event.composedPath().includes(more)));
  addEventListener("keydown", (event) => {
    // Esc first closes a list of completions, a menu or the help.
    if (event.key === "Escape" && !event.defaultPrevented) {
      void (more.open ? (more.open = false) : shelf.notebook?.stop());
    }
  });
  addEventListener("beforeunload", (event) => {
    if (shelf.notebook?.saver.isBehind || shelf.notebook?.runner.isRunning) {
      event.preventDefault();
    }
  });
  addEventListener("hashchange", () => openLink(shelf));
  await openLink(shelf);
}

start().catch((cause) => notify(`dfq could not start in this browser: ${String(cause)}`));
