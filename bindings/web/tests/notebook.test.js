// Lessons, reloads, links and files of the built page, in Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import {
  PHONE, address, cell, chooseLesson, codeOf, downloaded, editor, idle, inState, open, outputOf, photograph, printed,
  reload, run, upload,
} from "./reader.js";

const released = (name) => readFileSync(new URL(`release/${name}`, import.meta.url), "utf8").trim();
const outputs = (page) => page.locator(".cell .outputs").allInnerTexts();
const codes = async (page) => Promise.all((await page.locator(".cell").all()).map(codeOf));

async function runAll(page) {
  await page.click("#run-all");
  await idle(page);
}

async function shared(page) {
  await page.click("#share");
  const link = await page.getAttribute("a.shared", "href");
  const notice = await page.innerText("#notice");
  await page.click("#notice button");
  return { link, notice };
}

test("a lesson can be edited, skipped and resumed", async (context) => {
  const page = await open(context);
  await chooseLesson(page, 3);
  await run(page, "L := D^2 - x mod 7", 0);
  assert.match(await cell(page, 0).innerText(), /Airy.*L := D\^2 - x mod 7.*mod 7/s);
  await cell(page, 1).getByText("Skip", { exact: true }).click();
  await page.keyboard.press("Enter");
  await inState(cell(page, 2), "failed");
  assert.match(await outputOf(cell(page, 2)), /holds: \(D\*f mod L\).*assertion failed/s);
  await reload(page);
  await inState(cell(page, 1), "skipped");
  await page.keyboard.press("Enter");
  await inState(cell(page, 3), "failed");
  await editor(cell(page, 0)).fill("L := D^2 - x mod 5");
  await inState(cell(page, 0), "stale");
  await runAll(page);
  assert.equal(await page.locator(".failure").count(), 0);
  assert.equal(await outputOf(cell(page, 1)), "");
});

test("a lesson fills a phone", async (context) => {
  const page = await open(context, address, PHONE);
  await chooseLesson(page, 3);
  await photograph(page, "phone-lesson");
  for (const index of [0, 1]) {
    await page.tap(".current .run");
    await inState(cell(page, index), "done");
  }
  await photograph(page, "phone-lesson-run");
  const sheet = await page.locator("#sheet").boundingBox();
  const result = await cell(page, 1).locator(".result").boundingBox();
  assert.ok(sheet.height > 650 && result.y >= sheet.y && result.y < sheet.y + sheet.height);
});

test("a reload brings back cells, results, names and files, and names what it cannot", async (context) => {
  const page = await open(context);
  await upload(page, { "airy.txt": "Dx^2 - x" });
  await page.getByText("now holds").waitFor();
  await run(page, "var w; f(a) := a + w; drawn := random(1..10^9)");
  const large = await run(page, "large := x^400000 + 1 mod 2^61 - 1:");
  await run(page, "S := sweep(D - 1, 2..20); 6*7");
  await editor(cell(page, 3)).fill("a draft");
  const before = [await codes(page), await outputs(page)];
  await reload(page);
  assert.deepEqual([(await codes(page)).slice(0, 4), (await outputs(page)).slice(0, 4)], before);
  assert.match(await page.innerText("#notice"), /to restore: large\./);
  await inState(large, "stale");
  assert.equal(await printed(page, '%, f(1), len(S), read("airy.txt"), drawn == random(1..10^9)'), "42 w + 1 8 D^2 - x false");
  await large.locator(".run").click();
  await inState(large, "done");
});

test("two tabs never overwrite each other", async (context) => {
  const page = await open(context);
  await run(page, "a := 1");
  await reload(page);
  const other = await page.context().newPage();
  await other.goto(address);
  await idle(other);
  await run(other, "a := 2");
  await reload(other);
  await run(page, "a := 3");
  await page.getByText("kept as a copy").waitFor();
  await reload(page);
  await reload(other);
  assert.deepEqual([await printed(page, "a"), await printed(other, "a")], ["3", "2"]);
});

test("a link gives the sender's results, or the sender is warned", async (context) => {
  const sender = await open(context);
  await upload(sender, { "airy.txt": "Dx^2 - x", "class.dfq": '# Read it.\nL := read("airy.txt")\nprint("One sentence.")\nL\nL^2' });
  await sender.locator("#title", { hasText: "class.dfq" }).waitFor();
  assert.deepEqual(await sender.locator(".prose p").allInnerTexts(), ["Read it.", "One sentence."]);
  assert.deepEqual(await codes(sender), ['L := read("airy.txt")', "L", "L^2", ""]);
  await runAll(sender);
  await run(sender, "typo");
  await run(sender, "a := random(1..10^6); nothing; b := 2", 3);
  await run(sender, "a");
  await run(sender, "-x*D + 1");
  const { link, notice } = await shared(sender);
  assert.doesNotMatch(notice, /Warning/);
  const reader = await open(context, link);
  assert.equal((await outputs(reader)).join(""), "");
  await runAll(reader);
  assert.deepEqual(await outputs(reader), await outputs(sender));

  await sender.click("#more summary");
  const script = await downloaded(sender, () => sender.click("#save"));
  assert.match(script, /# Read it\.\n.*a := random\(1\.\.10\^6\);\n#\| nothing; b := 2/s);
  await upload(reader, { "again.dfq": script });
  await reader.locator("#title", { hasText: "again.dfq" }).waitFor();
  assert.deepEqual((await codes(reader)).slice(4), ["a", "-x*D + 1", ""]);
  await upload(sender, { "saved.txt": script });
  await sender.getByText("now holds").waitFor();
  assert.match(await (await run(sender, 'load("saved.txt"); print(%)')).locator("pre").last().innerText(), /^-x\*D \+ 1/);

  await run(sender, "L := D", 0);
  assert.match((await shared(sender)).notice, /Warning.*did not run once each/);
  await reader.goto(link.slice(0, -20));
  await reader.getByText("This link is damaged").waitFor();
});

test("a link and the history of the release 8b46c6a still open", async (context) => {
  const page = await open(context, address + released("link.txt"));
  assert.match(await cell(page, 0).innerText(), /θ & friends/);
  await page.evaluate((history) => localStorage.setItem("dfq-history-1", history), released("history.json"));
  await reload(page);
  await runAll(page);
  assert.match((await outputs(page)).join(""), /true.*42.*42/s);
  await page.keyboard.press("ArrowUp");
  assert.equal(await codeOf(cell(page, -1)), "curvature(L)");
  await page.keyboard.press("ArrowUp");
  assert.equal(await codeOf(cell(page, -1)), "[1,\n2]");
});
