// Results, notes and errors as nodes of the page.

import { button, download, element, notify, withCode } from "./dom";
import { displayedFormula, inlineFormula } from "./formula";
import type { Bytes, Form, Output, Place, Result, Typeset } from "./protocol";

/** The characters that are quoted on each side of the place of an error. */
const QUOTED = 60;

/** The milliseconds for which a button says that it has copied. */
const CONFIRMATION = 1500;

/** Where the content of copies and downloads comes from. */
export interface Sources {
  form(result: Result, form: Form): Promise<string | undefined>;
  file(name: string): Bytes | undefined;
}

function cell(shown: Typeset): HTMLElement {
  return element("td", "", shown.kind === "formula" ? inlineFormula(shown.latex) : "text" in shown ? shown.text : "");
}

function typeset(shown: Typeset): HTMLElement {
  if (shown.kind === "formula") {
    return displayedFormula(shown.latex, shown.text ?? shown.latex);
  } else if (shown.kind === "text") {
    return printed(shown.text);
  } else if (shown.kind === "lines") {
    const line = (item: Typeset, index: number) => element("div", "line", element("code", "aside", `[${index}]`), typeset(item));
    return element("div", "", ...shown.lines.map(line));
  }
  const head = element("tr", "", ...shown.columns.map((name) => element("th", "", name)));
  const body = shown.rows.map((row) => element("tr", "", ...row.map(cell)));
  const table = element("table", "", element("thead", "", head), element("tbody", "", ...body));
  if (shown.caption) {
    table.createCaption().textContent = shown.caption;
  }
  return element("div", "scrolling", table);
}

/** Text that draws boxes keeps its lines, and scrolls if the page has become narrower. */
function printed(text: string): HTMLElement {
  return element("pre", /[\u239b-\u23ad\u2500-\u257f]/.test(text) ? "drawn scrolling" : "", text);
}

function plot(svg: string, rows: Typeset): HTMLElement[] {
  // An image runs no script, whatever its text holds.
  const image = element("img", "plot");
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  image.alt = "The curvature at each prime. The table below has the same.";
  return [image, element("details", "", element("summary", "", "Table"), typeset(rows))];
}

function result(output: Result, sources: Sources): HTMLElement {
  const withForm = async (form: Form, use: (text: string) => unknown) => {
    const text = output.forms[form] ?? (await sources.form(output, form));
    return text === undefined
      ? notify("This result is large, and the page no longer holds all of it. Run its cell again, or use `export`.")
      : use(text);
  };
  const copier = (label: string, form: Form) => {
    const node = button(label, () => withForm(form, (text) => copy(text, node, label)));
    return node;
  };
  const { shown, svg } = output;
  const tools = element("div", "tools", copier("Copy text", "text"), copier("Copy LaTeX", "latex"));
  if (shown.kind === "table") {
    tools.append(button("Download CSV", () => withForm("csv", (text) => download(svg ? "sweep.csv" : "table.csv", text))));
  }
  if (svg) {
    tools.append(button("Download SVG", () => download("sweep.svg", svg)));
  }
  const node = element("div", "result", ...(svg ? plot(svg, shown) : [typeset(shown)]), tools);
  // A tap gives it the focus, which shows its tools.
  node.tabIndex = -1;
  return node;
}

/** A page that is not served over HTTPS has no clipboard, so there the reader copies by hand. */
async function copy(text: string, source: HTMLElement, label: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    source.textContent = "Copied";
    setTimeout(() => (source.textContent = label), CONFIRMATION);
  } catch {
    const field = element("textarea", "", text);
    notify("Copy it from here:", field);
    field.select();
  }
}

function quotation({ name, line, column, before, marked, after }: Place): HTMLElement {
  const where = `${name === "input" ? "" : `${name}, `}line ${line}, column ${column}\n`;
  const mark = element("mark", "", marked.slice(0, 4 * QUOTED) || " ");
  return element("pre", "", element("span", "aside", where), before.slice(-QUOTED), mark, after.slice(0, QUOTED));
}

function labelled(label: string, text: string): HTMLElement {
  return element("p", label, element("b", "", `${label}: `), ...withCode(text));
}

function file(name: string, sources: Sources): HTMLElement {
  const save = () => {
    const content = sources.file(name);
    return content ? download(name, content) : notify(`\`${name}\` was removed from the notebook.`);
  };
  return element("p", "", button(`Download ${name}`, save));
}

export function render(output: Output, sources: Sources): HTMLElement {
  switch (output.kind) {
    case "result":
      return result(output, sources);
    case "text":
      return printed(output.text);
    case "assigned":
      return element("pre", "aside", output.text);
    case "held":
      return element("p", "held", "✓ holds: ", element("code", "", output.text));
    case "note":
      return labelled("note", output.text);
    case "file":
      return file(output.name, sources);
    case "help":
      return element("p", "note", "The Help panel lists the functions and the keys.");
    case "stopped":
      return element("p", "note", "Stopped.");
    case "error": {
      const node = element("div", "failure", labelled("error", output.message));
      node.append(output.place ? quotation(output.place) : "");
      node.append(output.hint ? labelled("hint", output.hint) : "");
      return node;
    }
  }
}
