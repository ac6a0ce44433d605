// The language outside any notebook. These calls are short, so they run on the page's own thread,
// and answer while a worker is busy.

import { XzReadableStream } from "xz-decompress";
import instantiate, * as dfq from "../generated/dfq.js";
import type { Completion } from "./protocol";
import type { Draft } from "./record";

export interface Lesson {
  title: string;
  text: string;
}

export interface HelpPage {
  heading: string;
  text: string;
  cost: string;
  example: string;
}

/** All that a worker is made from. It is fetched once, so that a restart needs no network. */
export interface Runtime {
  module: WebAssembly.Module;
  workerAddress: string;
}

async function fetched(name: string): Promise<Blob> {
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) {
    throw new Error(`${name} could not be fetched`);
  }
  return response.blob();
}

/** The other functions of this file need this one to have ended. */
export async function loadRuntime(): Promise<Runtime> {
  const [engine, worker] = await Promise.all([fetched("dfq.wasm.xz"), fetched("worker.js")]);
  const unpacked = new Response(new XzReadableStream(engine.stream()));
  const module = await WebAssembly.compile(await unpacked.arrayBuffer());
  await instantiate({ module_or_path: module });
  return { module, workerAddress: URL.createObjectURL(new Blob([worker], { type: "text/javascript" })) };
}

export const lessons = (): Lesson[] => JSON.parse(dfq.lessons());
export const searchHelp = (query: string): { remark: string | null; pages: HelpPage[] } => JSON.parse(dfq.help(query));
export const cutIntoCells = (script: string): Draft[] => JSON.parse(dfq.cells(script));
export const whyUnfinished = dfq.why_unfinished;

/** Completion that knows the builtins, and none of the reader's names. */
export function completeBuiltins(line: string): Completion {
  const engine = new dfq.Engine();
  const completion: Completion = JSON.parse(engine.complete(line));
  engine.free();
  return completion;
}
