// Results, notes and errors as nodes of the page.

import katex from "katex";
import { element } from "./dom";
import type { Output, Place, Typeset } from "./protocol";

/** The characters that are quoted on each side of the place of an error. */
const QUOTED = 60;

/** The characters of one printed text that the page shows. */
const LONGEST_TEXT = 200_000;

function formula(latex: string, displayMode: boolean): HTMLElement {
  const node = element("span", "formula");
  try {
    katex.render(latex, node, { displayMode, fleqn: true, trust: false, strict: false });
  } catch {
    node.textContent = latex;
  }
  return node;
}

/** Wide content scrolls by itself, also from the keyboard. */
function scrolling(content: HTMLElement): HTMLElement {
  return element("div", "scrolling", content);
}

function cell(shown: Typeset): HTMLElement {
  const content = shown.kind === "formula" ? formula(shown.latex, false) : "text" in shown ? shown.text : "";
  return element("td", "", content);
}

function table(columns: string[], rows: Typeset[][], caption: string | null): HTMLElement {
  const head = element("tr", "", ...columns.map((name) => element("th", "", name)));
  const body = rows.map((row) => element("tr", "", ...row.map(cell)));
  const node = element("table", "", element("thead", "", head), element("tbody", "", ...body));
  if (caption) {
    node.createCaption().textContent = caption;
  }
  return node;
}

function plot(svg: string, rows: Typeset): HTMLElement {
  // An image runs no script, whatever its text holds.
  const image = element("img", "plot");
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  image.alt = "The curvature at each prime. The table below has the same.";
  const details = element("details", "", element("summary", "", "Table"), render(rows));
  return element("div", "", image, details);
}

function quotation({ name, line, column, before, marked, after }: Place): HTMLElement {
  const where = `${name === "input" ? "" : `${name}, `}line ${line}, column ${column}\n`;
  const mark = element("mark", "", marked.slice(0, 4 * QUOTED) || " ");
  return element("pre", "", element("span", "aside", where), before.slice(-QUOTED), mark, after.slice(0, QUOTED));
}

function labelled(label: string, text: string): HTMLElement {
  return element("p", label, element("b", "", `${label}: `), text);
}

function download(name: string, content: Uint8Array<ArrayBuffer>): HTMLElement {
  const link = element("a", "", `Download ${name}`);
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  return element("p", "", link);
}

function text(printed: string): HTMLElement {
  const rest = printed.length > LONGEST_TEXT ? "…\nShortened. `export` writes all of a value." : "";
  return element("pre", "", printed.slice(0, LONGEST_TEXT) + rest);
}

export function render(output: Exclude<Output, { kind: "progress" }>): HTMLElement {
  switch (output.kind) {
    case "formula":
      return scrolling(formula(output.latex, true));
    case "text":
      return text(output.text);
    case "table":
      return scrolling(table(output.columns, output.rows, output.caption));
    case "plot":
      return plot(output.svg, output.table);
    case "assigned":
      return element("pre", "aside", output.text);
    case "note":
      return labelled("note", output.text);
    case "file":
      return download(output.name, output.content);
    case "stopped":
      return element("p", "note", "Stopped. Your names are kept.");
    case "error": {
      const node = element("div", "failure", labelled("error", output.message));
      node.append(output.place ? quotation(output.place) : "");
      node.append(output.hint ? labelled("hint", output.hint) : "");
      return node;
    }
  }
}
