// Every node is built here from text, never from markup, so what a script says stays text.

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

export function byId<T extends HTMLElement>(id: string, type: new () => T): T {
  const node = document.getElementById(id);
  if (!(node instanceof type)) {
    throw new Error(`the page has no #${id}`);
  }
  return node;
}

export function onClick(id: string, action: () => unknown): HTMLButtonElement {
  const button = byId(id, HTMLButtonElement);
  button.addEventListener("click", action);
  return button;
}

export function button(label: string, action: () => unknown, className = ""): HTMLButtonElement {
  const node = element("button", className, label);
  node.type = "button";
  node.addEventListener("click", action);
  // The code keeps the focus, and a phone keeps its keyboard.
  node.addEventListener("mousedown", (event) => event.preventDefault());
  return node;
}

/** A sentence whose parts between backticks are code. */
export function withCode(text: string): (Node | string)[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? element("code", "", part) : part));
}

export function download(name: string, content: BlobPart): void {
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  // The browser reads the address some time after the click.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** The characters of fixed width that fit a line of a node. */
export function columnsOf(node: HTMLElement): number {
  const probe = element("pre", "probe", "0".repeat(100));
  node.append(probe);
  const columns = Math.floor((100 * node.clientWidth) / probe.offsetWidth) - 1;
  probe.remove();
  return Math.min(100, columns || 80);
}

/** Tells the reader something about the notebook as a whole. A new notice replaces the last. */
export function notify(...content: (Node | string)[]): void {
  const notice = byId("notice", HTMLElement);
  const parts = content.flatMap((part) => (typeof part === "string" ? withCode(part) : [part]));
  notice.replaceChildren(...(parts.length > 0 ? [element("p", "", ...parts), button("Close", () => notify())] : []));
}
