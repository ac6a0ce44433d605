// The ways in which a notebook leaves the browser, each with a warning where it cannot be faithful.

import { download, element, notify } from "./dom";
import { linkTo } from "./link";
import type { Notebook } from "./notebook";
import { whyNotReproducible } from "./record";
import { failedAt, toScript } from "./script";

/** Browsers refuse an address that is much longer. */
const LONGEST_LINK = 1_000_000;

/** Mail and chat programs may cut a longer link. */
const SAFE_LINK = 8000;

/** Files this large would not fit a link even if they deflate tenfold. */
const MOST_FILE_BYTES = 10 * LONGEST_LINK;

const listed = (names: Iterable<string>) => [...names].map((name) => `\`${name}\``).join(", ");

function doubts({ record }: Notebook): string {
  const reason = whyNotReproducible(record.sheet);
  return reason ? ` Warning: the reader may get other results than yours, since ${reason}. Run all shows what they will get.` : "";
}

export async function share(notebook: Notebook): Promise<void> {
  const { summary, files } = notebook.record;
  const cells = notebook.written;
  if (cells.length === 0) {
    return notify("There is nothing to share yet.");
  }
  const fileBytes = [...files.values()].reduce((sum, content) => sum + content.length, 0);
  const whole = fileBytes <= MOST_FILE_BYTES ? await linkTo(summary.title, cells, files) : undefined;
  const address = whole && whole.length <= LONGEST_LINK ? whole : await linkTo(summary.title, cells, new Map());
  if (address.length > LONGEST_LINK) {
    return notify("This notebook is too large for a link. Save it as a file, and send that.");
  }
  const link = element("a", "shared", "Link to this notebook");
  link.href = address;
  const copied = await navigator.clipboard?.writeText(address).then(() => true, () => false);
  notify(
    link,
    copied ? " (copied)." : " (copy it from here).",
    doubts(notebook),
    address === whole ? "" : ` Warning: the link is without your files, which are too large. Send ${listed(files.keys())} beside it.`,
    address.length > SAFE_LINK ? ` It has ${address.length} characters, and some programs cut such a link.` : "",
  );
}

export function save(notebook: Notebook): void {
  const { summary, files } = notebook.record;
  const cells = notebook.written;
  const name = `${summary.title.replace(/\.dfq$/i, "").replace(/[^\p{L}\d]+/gu, "-") || "notebook"}.dfq`;
  download(name, toScript(cells));
  const used = [...files.keys()].filter((file) => cells.some(({ code }) => code.includes(file)));
  notify(
    `Saved as \`${name}\`.`,
    doubts(notebook),
    cells.some((cell) => failedAt(cell) !== undefined) ? " Code that failed is commented out, since a script ends at an error." : "",
    used.length > 0 ? ` It names ${listed(used)}, which you can download under More.` : "",
  );
}
