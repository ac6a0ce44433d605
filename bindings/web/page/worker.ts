// Runs the engine, so that the page never waits for it.

import start, { Engine, is_unfinished, lessons, steps } from "../generated/dfq.js";
import type { Report, Request, Services } from "./protocol";

let leaveToRun = "";

function report(message: Report): void {
  postMessage(message);
}

// Shared memory needs headers that static hosts do not send. An object URL is a flag without them:
// a busy worker can read it, and the page can revoke it. Nothing goes over the network.
function mustStop(): boolean {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", leaveToRun, false);
    request.send();
    return request.status !== 200;
  } catch {
    return true;
  }
}

Object.assign(globalThis, {
  dfqHost: {
    emit: (json: string) => report(JSON.parse(json)),
    written: (name: string, content: Uint8Array) =>
      report({ kind: "file", name, content: content.slice() }),
    mustStop,
  },
});

async function load(): Promise<Services> {
  await start({ module_or_path: new URL("dfq_bg.wasm", import.meta.url) });
  const engine = new Engine();
  return {
    run(text, width, leave) {
      leaveToRun = leave;
      return engine.run(text, width);
    },
    restore: (saved, statements) => engine.restore(saved, statements),
    addFile(name, content) {
      engine.add_file(name, content);
    },
    complete: (line) => JSON.parse(engine.complete(line)),
    isUnfinished: is_unfinished,
    steps: (text) => JSON.parse(steps(text)),
    lessons: () => JSON.parse(lessons()),
  };
}

const services = load();

onmessage = async ({ data }: MessageEvent<Request>) => {
  try {
    const value: unknown = Reflect.apply((await services)[data.service], null, data.parameters);
    report({ kind: "reply", value });
  } catch (cause) {
    report({ kind: "crashed", cause: String(cause) });
  }
};
