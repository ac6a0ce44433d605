// Stop, and the restarts of the engine, in Chromium.

import assert from "node:assert/strict";
import { test } from "node:test";
import { codeOf, idle, inState, open, outputOf, photograph, printed, reload, run, start, upload } from "./reader.js";

test("Stop clears the waiting cells, and keeps the rows of a sweep", async (context) => {
  const page = await open(context);
  const sweep = await start(page, 'S := sweep(example("apery3"), 2..1000000)');
  const waiting = await start(page, "later := 1");
  await inState(waiting, "waiting");
  await page.locator("#task", { hasText: /\d+%, about .* left/ }).waitFor();
  await photograph(page, "running");
  await page.click("#stop");
  await idle(page);
  assert.match(await outputOf(sweep), /Stopped/);
  await inState(waiting, "cleared");
  assert.equal(await codeOf(waiting), "later := 1");
  await reload(page);
  assert.equal(await printed(page, "is_partial(S), len(S) > 0"), "true true");
  assert.match(await printed(page, "later"), /unknown name/);
});

test("a restart runs nothing again, needs no network, and names what it lost", async (context) => {
  const page = await open(context);
  await page.route("**/*", (route) => (route.request().url().startsWith("blob:") ? route.continue() : route.abort()));
  const large = await run(page, "large := x^400000 + 1 mod 2^61 - 1:");
  await upload(page, { "data.txt": "Dx - 1" });
  await page.getByText("now holds").waitFor();
  await run(page, 'first := read("data.txt")');
  await upload(page, { "data.txt": "Dx - 2" });
  await run(page, "drawn := random(1..10^9); f(a) := a + drawn; D^2:");
  await run(page, "M := %");
  const before = await printed(page, "drawn, M");
  // One huge power of an integer never looks up from its work.
  const stuck = await start(page, 'last := 7; print("started"); 3^(2*10^8):');
  await stuck.locator(".outputs").getByText("started").waitFor();
  await page.waitForTimeout(1000);
  await page.keyboard.press("Escape");
  await idle(page);
  assert.match(await outputOf(stuck), /Stopped.*restarted.*except for large$/s);
  await inState(large, "stale");
  assert.equal(await printed(page, "%, f(last) - 7, M"), `7 ${before}`);
  assert.equal(await printed(page, 'first, read("data.txt")'), "D - 1 D - 2");
  assert.match(await printed(page, "large"), /unknown name/);
});

test("work that outgrows the browser's memory loses no name", { skip: process.env.PROFILE === "dev" }, async (context) => {
  const page = await open(context);
  await run(page, "small := 5; f(a) := a + small");
  // Each of these fits the budget, and together they fill the 4 GiB of WebAssembly.
  const hoard = [...Array(80).keys()].map((k) => `m${k} := (x^(10^7) + ${k}*x)*D mod 2^61 - 1:`);
  const full = await run(page, `if true { ${hoard.join(" ")} }`);
  assert.match(await outputOf(full), /more memory or stack than the browser gives/);
  assert.equal(await printed(page, "f(7)"), "12");
});
