// The built page in Chromium.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { files, serve } from "./site.js";

const { address, browser, close } = await serve();
after(close);

async function open(context, link = address, viewport = { width: 1280, height: 720 }) {
  const page = await browser.newPage({ viewport });
  const faults = [];
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => {
    if (![address, "blob:", "data:"].some((start) => request.url().startsWith(start))) {
      faults.push(`fetched ${request.url()}`);
    }
  });
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(link);
  await page.locator("#lessons option").nth(1).waitFor({ state: "attached" });
  return page;
}

/** Does something that starts a command, and gives its entry. */
async function started(page, action) {
  const entry = page.locator(".entry").nth(await page.locator(".entry").count());
  await action();
  await entry.waitFor();
  return entry;
}

function start(page, command) {
  return started(page, async () => {
    await page.fill("#input", command);
    await page.press("#input", "Enter");
  });
}

async function finished(entry) {
  await entry.and(entry.page().locator(".done")).waitFor();
  return entry;
}

const run = async (page, command) => finished(await start(page, command));
const printed = async (page, expression) => (await run(page, `print(${expression})`)).locator("pre").last().innerText();
const latex = (entry) => entry.locator("annotation").allTextContents();

/** SCREENSHOTS names a folder for pictures of the page. */
async function photograph(page, name) {
  if (process.env.SCREENSHOTS) {
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
  }
}

test("the page is small", () => {
  const bytes = [...files.values()].reduce((sum, content) => sum + gzipSync(content).length, 0);
  assert.ok(bytes < 3e6, `${bytes} bytes`);
});

test("the first example is typeset, and a sweep is plotted", async (context) => {
  const page = await open(context);
  await run(page, "L := (x^2+1)*D^2 + x*D + 3 mod 101");
  assert.match((await latex(await run(page, "curvature(L)")))[0], /\\frac\{6\}.*51/);
  const sweep = await run(page, "sweep(theta^2 - 2, 2..150)");
  assert.ok(await sweep.locator("img").evaluate((image) => image.decode().then(() => image.naturalWidth)));
  assert.equal(await sweep.locator("tbody tr").count(), 35);
  await page.selectOption("#lessons", { index: 3 });
  await page.getByText("Step 1 of").waitFor();
  await photograph(page, "page");
});

test("terms lead to a verdict", async (context) => {
  const page = await open(context);
  await run(page, "a := [binomial(2n, n)/(n + 1) for n in 0..49]");
  assert.match(await (await run(page, "L := guess(a mod 32749)")).innerText(), /note: .*guess/);
  assert.equal((await printed(page, "has_zero_curvature(L)")).trim(), "true");
});

test("an error shows its place, and text stays text", async (context) => {
  const page = await open(context);
  const error = await run(page, "1 + curvatur(D)");
  assert.equal(await error.locator("mark").innerText(), "curvatur");
  assert.match(await error.innerText(), /did you mean `curvature`/);
  const markup = String.raw`"<img src=x><b id=injected>\\href{javascript:1}{a}"`;
  const entry = await run(page, `s := ${markup}; s; [s, 1]; [{label: s}]; print(s); assert(false, s)`);
  assert.equal(await entry.locator("img, a, #injected").count(), 0);
  assert.match(await entry.locator("td").innerText(), /^<img src=x>/);
});

test("the prompt has history, completion and open lines", async (context) => {
  const page = await open(context);
  const holds = (text) => page.waitForFunction((text) => document.querySelector("#input").value === text, text);
  await run(page, "1 + 1");
  await page.reload();
  await page.locator("#lessons option").nth(1).waitFor({ state: "attached" });
  await page.press("#input", "ArrowUp");
  await holds("1 + 1");
  await page.fill("#input", "[is_nilp");
  await page.press("#input", "Tab");
  await holds("[is_nilpotent");
  await page.press("#input", "Enter");
  await holds("[is_nilpotent\n");
  await page.fill("#input", "");
  await page.press("#input", "Tab");
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Run");
});

test("a lesson goes step by step, by keyboard and on a phone", async (context) => {
  const page = await open(context, address, { width: 390, height: 780 });
  await page.selectOption("#lessons", { index: 3 });
  await page.getByText("Step 1 of").waitFor();
  assert.match(await page.innerText("#step"), /Airy/);
  await finished(await started(page, () => page.press("#next", "Enter")));
  await page.getByText("Step 2 of").waitFor();
  await finished(await started(page, () => page.keyboard.press("Enter")));
  await photograph(page, "phone");
  await page.click("#all");
  await page.getByText("That was the last step.").waitFor();
  assert.equal(await page.locator(".failure").count(), 0);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

test("Stop keeps the bindings, and the primes that a sweep has finished", async (context) => {
  const page = await open(context);
  await run(page, "kept := 5");
  const entry = await start(page, 'S := sweep(example("apery3"), 2..1000000)');
  await page.waitForFunction(() => document.querySelector("#progress").value > 0);
  await page.click("#stop");
  assert.match(await (await finished(entry)).innerText(), /Stopped/);
  assert.equal((await printed(page, "kept, is_partial(S)")).trim(), "5 true");
});

test("work that cannot stop, or outgrows the memory, loses no binding", async (context) => {
  const page = await open(context);
  await run(page, "small := 5; f(a) := a + small");
  await run(page, "large := (x + 1)^400000 mod 1000003");
  // One huge power of an integer never looks up from its work.
  const stuck = await start(page, 'last := 7; print("started"); 3^(2*10^8):');
  await stuck.getByText("started", { exact: true }).waitFor();
  await page.waitForTimeout(300);
  await page.keyboard.press("Escape");
  assert.match(await (await finished(stuck)).innerText(), /Stopped/);
  assert.match(await (await run(page, "curvature(x*D^2 + x^2*D + 1 mod 1000000007)")).innerText(), /memory/);
  // Each of these fits the budget, and together they fill the 4 GiB of WebAssembly.
  const hoard = [...Array(80).keys()].map((k) => `m${k} := (x^(10^7) + ${k}*x)*D mod 2^61 - 1:`);
  const full = await run(page, `if true { ${hoard.join(" ")} }`);
  assert.match(await full.innerText(), /more memory or stack than the browser gives/);
  assert.equal((await printed(page, "f(last), degree(large)")).trim(), "12 400000");
});

test("a file opens, and its link shows the script before it runs", async (context) => {
  const teacher = await open(context);
  const script = "# θ & friends\nsecret := 6*7\nprint(secret)";
  await teacher.setInputFiles("#file", [
    { name: "airy.txt", mimeType: "text/plain", buffer: Buffer.from("Dx^2 - x") },
    { name: "class.dfq", mimeType: "text/plain", buffer: Buffer.from(script) },
  ]);
  await teacher.getByText("class.dfq").waitFor();
  assert.equal((await printed(teacher, 'read("airy.txt")')).trim(), "D^2 - x");
  assert.equal(await (await run(teacher, 'save("work.dfq")')).locator("a").innerText(), "Download work.dfq");
  await teacher.click("#share");
  const student = await open(context, await teacher.getAttribute("a.shared", "href"));
  await student.getByText("Step 1 of 2").waitFor();
  assert.equal(await student.innerText("#source"), script);
  assert.match(await (await run(student, "secret")).innerText(), /unknown name/);
  await student.click("#all");
  await student.locator("#log").getByText("42", { exact: true }).waitFor();
});
