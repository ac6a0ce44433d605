// The panel of help. An example runs in an engine of its own, so it leaves the reader's names alone.

import { button, byId, columnsOf, element, onClick, withCode } from "./dom";
import { Engine } from "./engine";
import { type HelpPage, type Runtime, searchHelp } from "./language";
import { type Sources, render } from "./output";
import { newRecord } from "./record";

/** So many of the best matches are shown open. */
const OPEN_PAGES = 2;

const panel = byId("help", HTMLElement);
const search = byId("search", HTMLInputElement);
const pages = byId("pages", HTMLElement);

export class Help {
  private engine?: Engine;
  private toggle = onClick("open-help", () => (panel.hidden ? this.open() : this.close()));

  constructor(
    private runtime: Runtime,
    private events: { closed(): void; adopt(code: string): void },
  ) {
    onClick("close-help", () => this.close());
    search.addEventListener("input", () => this.list());
    panel.addEventListener("keydown", (event) => {
      if (event.key === "Escape") {
        event.preventDefault();
        this.close();
      }
    });
  }

  open(): void {
    panel.hidden = false;
    this.toggle.ariaExpanded = "true";
    this.list();
    search.focus();
  }

  private close(): void {
    panel.hidden = true;
    this.toggle.ariaExpanded = "false";
    this.engine?.close();
    this.events.closed();
  }

  private list(): void {
    const query = search.value.trim();
    const { remark, pages: found } = searchHelp(query);
    byId("keys", HTMLElement).hidden = query !== "";
    pages.replaceChildren(...found.map((page, index) => this.page(page, query !== "" && index < OPEN_PAGES)));
    if (remark) {
      pages.prepend(element("p", "", ...withCode(remark)));
    } else if (found.length === 0) {
      pages.append(element("p", "aside", "Nothing matches. Try other words, or a name from Maple or Sage."));
    }
  }

  private page({ heading, text, cost, example }: HelpPage, isOpen: boolean): HTMLElement {
    const outputs = element("div", "outputs");
    const code = element("pre", "example scrolling", example);
    const run = () => this.run(example, outputs);
    const adopt = () => {
      this.close();
      this.events.adopt(example);
    };
    code.addEventListener("click", () => getSelection()?.isCollapsed && run());
    const node = element("details", "", element("summary", "", element("code", "", heading)), element("p", "", ...withCode(text)));
    if (cost) {
      node.append(element("p", "aside", ...withCode(`Cost: ${cost}`)));
    }
    if (example) {
      node.append(code, element("div", "tools", button("Run here", run), button("Run in the notebook", adopt)), outputs);
    }
    node.open = isOpen;
    return node;
  }

  private async run(code: string, outputs: HTMLElement): Promise<void> {
    const record = newRecord("", []);
    const unheard = () => undefined;
    this.engine?.close();
    const engine = (this.engine = new Engine(this.runtime, record, { progress: unheard, changed: unheard, restored: unheard }));
    const sources: Sources = { form: (result, form) => engine.form(result, form), file: (name) => record.files.get(name) };
    outputs.replaceChildren();
    await engine.start();
    await engine.run({ code, cell: 0, width: columnsOf(outputs), show: (output) => outputs.append(render(output, sources)) });
  }
}
