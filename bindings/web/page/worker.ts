// Runs the engine, so that the page never waits for it.

import { Engine, initSync } from "../generated/dfq.js";
import type { Report, Request, Services } from "./protocol";

let engine: Engine;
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
    written: (name: string, content: Uint8Array, appends: boolean) =>
      report({ kind: "written", name, content: content.slice(), appends }),
    mustStop,
  },
});

const services: Services = {
  start(module, preamble) {
    initSync({ module });
    engine = new Engine();
    engine.prepare(preamble);
  },
  run(text, width, budget, leave) {
    leaveToRun = leave;
    engine.run(text, width, budget);
  },
  restore: (name, saved) => engine.restore(name, saved),
  setFile: (name, content) => (content ? engine.add_file(name, content) : engine.remove_file(name)),
  form: (result, form) => engine.form(result, form),
  complete: (line) => JSON.parse(engine.complete(line)),
};

onmessage = ({ data }: MessageEvent<Request>) => {
  try {
    report({ kind: "reply", value: Reflect.apply(services[data.service], null, data.parameters) });
  } catch (cause) {
    report({ kind: "crashed", cause: String(cause) });
  }
};
