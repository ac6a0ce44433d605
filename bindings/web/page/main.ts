// Puts the page together: the prompt, the lessons, files and links.

import { byId, element, onClick } from "./dom";
import { Engine } from "./engine";
import { render } from "./output";
import { Panel } from "./panel";
import { Prompt } from "./prompt";
import { Transcript } from "./transcript";

const engine = new Engine();
const transcript = new Transcript(engine);
const panel = new Panel(engine, (command) => transcript.run(command));
new Prompt(engine, (command) => transcript.run(command));

function note(text: string): void {
  transcript.add(render({ kind: "note", text }));
}

/** Decodes a script as editors save it: UTF-8, UTF-16 with its mark, or else Windows-1252. */
function decoded(content: Uint8Array): string {
  const marks: Record<string, string> = { "255,254": "utf-16le", "254,255": "utf-16be" };
  try {
    return new TextDecoder(marks[content.slice(0, 2).join()], { fatal: true }).decode(content);
  } catch {
    return new TextDecoder("windows-1252").decode(content);
  }
}

async function openFile(file: File): Promise<void> {
  const content = new Uint8Array(await file.arrayBuffer());
  await engine.addFile(file.name, content);
  if (file.name.toLowerCase().endsWith(".dfq")) {
    await panel.open(file.name, decoded(content), true);
  } else {
    note(`${JSON.stringify(file.name)} is here now, for read or read_terms`);
  }
}

/** The script stands after the #, which a browser never sends to the server. */
async function openLink(): Promise<void> {
  const script = new URLSearchParams(location.hash.slice(1)).get("script");
  if (script) {
    await panel.open("A shared script, which has not run", script, true);
  }
}

async function share(): Promise<void> {
  const script = panel.script ?? transcript.commands.join("\n");
  if (!script) {
    return note("there is nothing to share yet: run a command, or open a .dfq file");
  }
  const address = new URL(location.href);
  address.hash = new URLSearchParams({ script }).toString();
  const link = element("a", "shared", `Link to ${panel.script ? "the open script" : "your commands"}`);
  link.href = address.href;
  const line = element("p", "", link);
  transcript.add(line);
  try {
    await navigator.clipboard.writeText(address.href);
    line.append(" (copied)");
  } catch {
    line.append(" (copy it from here)");
  }
}

async function listLessons(): Promise<void> {
  const lessons = await engine.ask("lessons");
  const menu = byId("lessons", HTMLSelectElement);
  menu.append(...lessons.map(({ title }, index) => new Option(`${index + 1}. ${title}`)));
  menu.addEventListener("change", () => {
    const lesson = lessons[menu.selectedIndex - 1];
    if (lesson) {
      void panel.open(`Lesson ${menu.selectedIndex}`, lesson.text, false);
    }
  });
}

const chooser = byId("file", HTMLInputElement);
onClick("open", () => chooser.click());
chooser.addEventListener("change", async () => {
  for (const file of [...(chooser.files ?? [])]) {
    await openFile(file);
  }
  chooser.value = "";
});
onClick("share", share);
onClick("try", () => transcript.run(byId("example", HTMLElement).textContent ?? ""));
addEventListener("hashchange", openLink);

listLessons()
  .then(openLink)
  .catch((cause) => note(`dfq could not start in this browser: ${String(cause)}`));
