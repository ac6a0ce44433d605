// The commands that were entered in this browser, in any notebook.

const KEY = "dfq-history-1";
const LENGTH = 500;

// A browser may forbid storage, and then the history lasts as long as the page.
function stored(): string[] {
  try {
    const commands: unknown = JSON.parse(localStorage.getItem(KEY) ?? "[]");
    return Array.isArray(commands) ? commands.filter((entry) => typeof entry === "string") : [];
  } catch {
    return [];
  }
}

function store(command: string): void {
  try {
    localStorage.setItem(KEY, JSON.stringify([...stored(), command].slice(-LENGTH)));
  } catch {
    return;
  }
}

const commands = stored();
let position = commands.length;
let draft = "";

export function remember(command: string): void {
  if (command !== commands.at(-1)) {
    commands.push(command);
    store(command);
  }
  position = commands.length;
}

/** The command before or after the one on show. Past the last comes what the reader had typed. */
export function recall(step: number, shown: string): string {
  if (shown !== commands[position]) {
    position = commands.length;
    draft = shown;
  }
  position = Math.max(0, Math.min(commands.length, position + step));
  return commands[position] ?? draft;
}
