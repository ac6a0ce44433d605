// The editor, the results and the help of the built page, in Chromium.

import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import {
  PHONE, address, cell, codeOf, downloaded, editor, idle, inState, open, outputOf, photograph, printed, reload, run, upload,
} from "./reader.js";
import { files } from "./site.js";

const overflowing = (page) =>
  page.locator("html, #sheet, .formula, .drawn").evaluateAll((nodes) =>
    nodes.filter((node) => node.scrollWidth > node.clientWidth + 1).map((node) => node.textContent.slice(0, 40)),
  );

test("the page is small", { skip: process.env.PROFILE === "dev" }, () => {
  const bytes = [...files.values()].reduce((sum, content) => sum + gzipSync(content).length, 0);
  assert.ok(bytes < 3e6, `${bytes} bytes`);
});

test("an engine that arrives cut short is reported", async (context) => {
  const page = await open(context);
  await page.route("**/*.xz", (route) => route.fulfill({ body: files.get("dfq.wasm.xz").subarray(0, 100_000) }));
  await page.reload();
  assert.match(await page.locator("#notice p").innerText(), /dfq could not start/);
});

test("results are typeset, and can be copied and downloaded", async (context) => {
  const page = await open(context);
  const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
  const copied = async (target, label) => {
    await target.locator(".result").hover();
    await target.getByText(label).click();
    await target.getByText("Copied").waitFor();
    await target.getByText(label).waitFor();
    return clipboard();
  };
  await page.click("#try");
  await idle(page);
  assert.match(await cell(page, 0).locator("annotation").textContent(), /frac\{6\}.*51/);
  const sweep = await run(page, "S := sweep(theta^2 - 2, 2..150); plot(S)");
  assert.ok(await sweep.locator("img").evaluate((image) => image.decode().then(() => image.naturalWidth)));
  assert.equal(await sweep.locator("tbody tr").count(), 35);
  await sweep.locator(".result").hover();
  assert.match(await downloaded(page, () => sweep.getByText("Download CSV").click()), /^p,solutions,curvature\n2,/);
  assert.match(await downloaded(page, () => sweep.getByText("Download SVG").click()), /<svg/);
  const small = await run(page, "x^2/(x + 1) mod 7");
  assert.equal(await copied(small, "Copy text"), "x^2/(x + 1) mod 7");
  assert.match(await copied(small, "Copy LaTeX"), /^\\frac\{x\^\{2\}\}/);
  const large = await run(page, "[k for k in 1..5000]");
  assert.equal(JSON.parse(await copied(large, "Copy text")).length, 5000);
  assert.equal(await (await run(page, "identity(11)")).locator(".katex").count(), 1);
});

for (const [name, device] of [["phone", PHONE], ["projector", { viewport: { width: 1024, height: 768 } }]]) {
  test(`wide results fit a ${name}`, async (context) => {
    const page = await open(context, address, device);
    await run(page, "curvature((x^2+1)*D^2 + x*D + 3*x mod 101)");
    await photograph(page, `${name}-boxes`);
    await run(page, "(x + 1)^25*D + 1; [k^9 for k in 1..30]; 7^200; (x + 1)^20/(x^2 + 3)");
    await photograph(page, `${name}-long`);
    await run(page, "matrix([[1/x, 2/(x + 1)], [x/3, 1/(x^2 + 1)]]); identity(12); exp(x + O(x^12))");
    await photograph(page, `${name}-matrices`);
    const basis = await run(page, 'local_solutions(example("quintic"), 0, 4)');
    await photograph(page, `${name}-frobenius`);
    assert.equal(await basis.locator(".line .katex").count(), 4);
    await run(page, 'local_solutions(D^2 - x, "infinity", 7); local_solutions((x^2 - 2)*D - x, x^2 - 2, 3)');
    await photograph(page, `${name}-irregular`);
    await run(page, 'factor(lclm(D - 1, (x^3 + 2)*D - 2)); singularities(example("apery3")); is_algebraic(example("apery3"), [1])');
    await photograph(page, `${name}-verdict`);
    await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
    assert.deepEqual(await overflowing(page), []);
  });
}

test("series, local solutions and verdicts show as what they stand for, also after a reload", async (context) => {
  const page = await open(context);
  const formulas = (target) => target.locator("annotation").allTextContents();
  await run(page, "f := log(1 + x + O(x^3)); S := local_solutions(theta^2 - x, 0, 2)");
  await reload(page);
  const [series, regular, logarithmic] = await formulas(await run(page, "f; S"));
  assert.equal(series, String.raw`\displaystyle x - \frac{1}{2} x^{2} + O(x^{3})`);
  assert.equal(regular, String.raw`\displaystyle 1 + x + O(x^{2})`);
  assert.match(logarithmic, /\\log\(x\)$/);
  const verdict = await run(page, "is_algebraic((1 - 4x)*D - 2, [1]); minimal_polynomial((1 - 4x)*D - 2, [1])");
  assert.match(await verdict.locator(".note").first().innerText(), /the series is algebraic/);
  assert.match((await formulas(verdict)).join(), /true.*T\^\{2\} \+ 1/);
});

test("an error shows its place, and text stays text", async (context) => {
  const page = await open(context);
  const error = await run(page, "1 + curvatur(D)");
  assert.equal(await error.locator("mark").innerText(), "curvatur");
  assert.match(await outputOf(error), /did you mean curvature/);
  const markup = String.raw`"<img src=x><b id=injected>\\href{javascript:1}{a}"`;
  const entry = await run(page, `s := ${markup}; s; [s, 1]; [{label: s}]; print(s); assert(false, s)`);
  assert.equal(await entry.locator(".outputs :is(img, a, #injected)").count(), 0);
  assert.match(await entry.locator("td").innerText(), /^<img src=x>/);
});

test("the memory hint names the page's own setting", async (context) => {
  const page = await open(context);
  await page.click("#more summary");
  await page.selectOption("#memory", { label: "256 MiB" });
  assert.match(await outputOf(await run(page, "x^(10^9) mod 7")), /256\.0 MiB.*Memory, under More, sets the budget/s);
});

test("the editor completes, explains an open bracket, and keeps the focus", async (context) => {
  const page = await open(context);
  const first = cell(page, 0);
  const completed = async (text, back, expected) => {
    await editor(first).fill(text);
    for (let step = 0; step < back; step += 1) {
      await page.keyboard.press("ArrowLeft");
    }
    await page.keyboard.press("Tab");
    await first.locator(".cm-line").getByText(expected).first().waitFor();
    assert.equal(await codeOf(first), expected);
  };
  await upload(page, { "airy.txt": "Dx^2 - x" });
  await page.getByText("now holds").waitFor();
  await completed('example("catal")', 2, 'example("catalan")');
  await completed('read("ai")', 2, 'read("airy.txt")');
  await completed("[is_nilp", 0, "[is_nilpotent");
  await page.keyboard.press("Enter");
  await inState(first, "open");
  assert.match(await first.locator(".remark").innerText(), /The \[ of line 1 is open/);
  await page.keyboard.press("Enter");
  await inState(first, "failed");
  await page.keyboard.type("6*7");
  await cell(page, 1).locator(".run").click();
  await page.keyboard.type("1");
  assert.equal(await codeOf(cell(page, 2)), "1");
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Tab");
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Run");
});

test("the help is searched, and its examples leave the names alone", async (context) => {
  const page = await open(context, address, PHONE);
  await run(page, "L := 5");
  await run(page, "help");
  assert.match(await page.innerText("#help"), /Esc stops/);
  assert.doesNotMatch(await page.innerText("body"), /Ctrl-/);
  await page.fill("#search", "curvature");
  const best = page.locator("#pages details").first();
  assert.match(await best.locator("summary").innerText(), /^curvature\(/);
  await best.locator(".example").tap();
  await best.locator(".result").first().waitFor();
  await photograph(page, "phone-help");
  await page.click("#close-help");
  assert.equal(await printed(page, "L"), "5");
});
