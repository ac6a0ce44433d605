// Links that hold a notebook. It stands after the #, which a browser never sends to the server.

import { cutIntoCells } from "./language";
import type { Bytes } from "./protocol";
import { type Draft, type NotebookRecord, newRecord } from "./record";

/** JSON, deflated, in the base 64 of URLs. The key carries the version. */
const KEY = "notebook-1";

/** Earlier releases put a plain script in their links. */
const SCRIPT_KEY = "script";

interface Shared {
  title: string;
  cells: Draft[];
  /** Names, and contents with a character for each byte. */
  files: [string, string][];
}

const toCharacters = (bytes: Bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
const toBytes = (characters: string) => Uint8Array.from(characters, (character) => character.charCodeAt(0));

function piped(content: BlobPart, filter: CompressionStream | DecompressionStream): Response {
  return new Response(new Blob([content]).stream().pipeThrough(filter));
}

export async function linkTo(title: string, drafts: Draft[], files: Map<string, Bytes>): Promise<string> {
  const shared: Shared = {
    title,
    cells: drafts.map(({ prose, code, skipped }) => ({ prose, code, skipped })),
    files: [...files].map(([name, content]) => [name, toCharacters(content)]),
  };
  const deflated = await piped(JSON.stringify(shared), new CompressionStream("deflate")).arrayBuffer();
  const digits = btoa(toCharacters(new Uint8Array(deflated)));
  const address = new URL(location.href);
  address.hash = `${KEY}=${digits.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  return address.href;
}

async function unpacked(digits: string): Promise<NotebookRecord> {
  const deflated = toBytes(atob(digits.replaceAll("-", "+").replaceAll("_", "/")));
  const { title, cells, files }: Shared = await piped(deflated, new DecompressionStream("deflate")).json();
  const texts = [title, ...cells.flatMap(({ prose, code }) => [prose, code]), ...files.flatMap(([a, b]) => [a, b])];
  if (texts.some((text) => typeof text !== "string")) {
    throw new TypeError("not a text");
  }
  return newRecord(title, cells, new Map(files.map(([name, content]) => [name, toBytes(content)])));
}

/** The notebook in the # part of an address, if there is one. It throws if that cannot be read. */
export async function linked(hash: string): Promise<NotebookRecord | undefined> {
  const fields = new URLSearchParams(hash.slice(1));
  const digits = fields.get(KEY);
  const script = fields.get(SCRIPT_KEY);
  if (digits !== null) {
    return unpacked(digits).catch(() => {
      throw new Error("This link is damaged. It may have been cut short on its way.");
    });
  } else if (script) {
    return newRecord("A shared script", cutIntoCells(script));
  } else if (hash.startsWith("#notebook-")) {
    throw new Error("This link was made by a later release of dfq than this page.");
  }
  return undefined;
}
