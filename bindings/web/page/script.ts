// A notebook as a .dfq file, which the command dfq runs and the page opens again.
//
// A line `# %%` starts each cell, and its prose follows as comments up to an empty line. Code that
// must not run stands behind `#|`. The empty lines also keep a cell that starts with a sign from
// continuing the one above.

import { cutIntoCells } from "./language";
import type { Bytes } from "./protocol";
import type { CellRecord, Draft } from "./record";

const HEADER = "# dfq notebook format 1";
const SKIPPED = " skipped";

const behind = (prefix: string, text: string) => text.replace(/^/gm, prefix);

/** A script ends at its first error, so it leaves out the part of a cell that failed. */
export function failedAt({ code, run }: CellRecord): number | undefined {
  const error = run?.code === code ? run.outputs.find((output) => output.kind === "error") : undefined;
  return error && (error.finished ?? 0);
}

function written(cell: CellRecord): string {
  const end = cell.skipped ? 0 : (failedAt(cell) ?? cell.code.length);
  const [live, idle] = [cell.code.slice(0, end).trimEnd(), cell.code.slice(end)];
  const head = [`# %%${cell.skipped ? SKIPPED : ""}`, cell.prose && behind("# ", cell.prose)];
  const code = [live, idle && behind("#| ", idle)];
  return [head, code].map((parts) => parts.filter((part) => part).join("\n")).join("\n\n");
}

export function toScript(cells: CellRecord[]): string {
  return [HEADER, ...cells.map(written)].join("\n\n") + "\n";
}

function parsed(section: string): Draft {
  const [marker, ...lines] = section.split("\n");
  const end = [...lines, ""].findIndex((line) => !line.startsWith("#"));
  return {
    prose: lines.slice(0, end).join("\n").replace(/^# ?/gm, ""),
    code: lines.slice(end).join("\n").replace(/^#\| ?/gm, "").trim(),
    skipped: marker?.trimEnd() === SKIPPED,
  };
}

/** Decodes a script as editors save it: UTF-8, UTF-16 with its mark, or else Windows-1252. */
function decoded(content: Bytes): string {
  const marks: Record<string, string> = { "255,254": "utf-16le", "254,255": "utf-16be" };
  try {
    return new TextDecoder(marks[content.slice(0, 2).join()], { fatal: true }).decode(content);
  } catch {
    return new TextDecoder("windows-1252").decode(content);
  }
}

export function fromScript(content: Bytes): Draft[] {
  const text = decoded(content).replace(/\r\n?/g, "\n");
  if (!text.startsWith(`${HEADER}\n`)) {
    return cutIntoCells(text);
  }
  const [before = "", ...sections] = text.slice(HEADER.length).split(/^# %%/m);
  return [...cutIntoCells(before), ...sections.map(parsed)];
}
