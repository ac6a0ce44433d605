// Scripts on the WebAssembly build, which is also the test of a 32-bit target.
// DFQ_SCRIPTS may name a further folder of scripts; those that name a file are left out.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import katex from "katex";
import { Engine, cells, help, initSync, lessons } from "../generated/dfq.js";

initSync({ module: readFileSync(new URL("../generated/dfq_bg.wasm", import.meta.url)) });

function passes(script) {
  const events = [];
  globalThis.dfqHost = { emit: (json) => events.push(JSON.parse(json)), written() {}, mustStop: () => false };
  const engine = new Engine();
  engine.run(script, 80, 2 ** 30);
  engine.free();
  assert.deepEqual(events.filter((event) => event.kind === "error"), []);
  for (const shown of events.flatMap(({ shown }) => shown?.rows?.flat() ?? shown?.lines ?? shown ?? [])) {
    if (shown.kind === "formula") {
      katex.renderToString(shown.latex, { displayMode: true, strict: false });
    }
  }
}

for (const { title, text } of JSON.parse(lessons())) {
  test(title, () => passes(JSON.parse(cells(text)).map(({ code }) => code).join("\n\n")));
}

test("every example of the help runs, and KaTeX reads its results", async (context) => {
  for (const { heading, example } of JSON.parse(help("")).pages) {
    await context.test(heading, () => passes(example));
  }
});

test("the help names no key or flag of the terminal", () => assert.doesNotMatch(help(""), /Ctrl-|--[a-z]{3}/));

test("a script is cut at its prose, its empty lines and its results", () => {
  const script = [
    "#!/usr/bin/env dfq", "# First", "a := 1  # one", "b := a", "  + 1", "b; a", "assert(b == 2)", "a:", "a", "",
    "c := 3", 'print("Some prose."); for k in 1..2 {', "  # inside", "}", "# Last",
  ];
  assert.deepEqual(JSON.parse(cells(script.join("\r\n"))), [
    { prose: "First", code: "a := 1  # one\nb := a\n  + 1\nb; a\nassert(b == 2)" },
    { prose: "", code: "a:\na" },
    { prose: "", code: "c := 3" },
    { prose: "Some prose.", code: "for k in 1..2 {\n  # inside\n}" },
    { prose: "Last", code: "" },
  ]);
});

test("KaTeX reads wide matrices and series", () => passes("identity(11); 1/(x - x^2) + O(x^5) mod 7"));

test("primes above 2^32 are not cut to a word", () =>
  passes(`
    for p in [2^32 + 15, 2^61 - 1] {
      assert(pth_root(curvature(D - x mod p)[0, 0]) == x mod p)
      assert(pth_root(curvature_trace(D^2 + x*D mod p)) == -x mod p)
      assert(degree(curvature(D - x^2 mod p)[0, 0]) == 2p)
      assert(is_log_derivative(3/x mod p) and not is_log_derivative(x mod p))
      assert(degree(gcd(x^20 - 1, x^35 - 1) mod p) == 5)
      assert(len(factor((x^2 - 1)*x^16 mod p)) == 3)
    }
    p := 2^32 + 15
    assert(is_nilpotent(theta^2 - x*(theta + 1/2)^2 mod p))
    assert(solution_dim(x*D^2 + 2*D mod p) == 2)
    assert(term(D - 1 mod p, [1], p - 1) == -1 mod p)
    assert(coeff(x + 1, 2^32) == 0 and diff(x^3, 2^32 + 1) == 0)
  `));

const folder = process.env.DFQ_SCRIPTS;
for (const name of folder ? readdirSync(folder) : []) {
  const script = readFileSync(join(folder, name), "utf8");
  test(name, { skip: /\b(read\w*|load)\(/.test(script) }, () => passes(script));
}
