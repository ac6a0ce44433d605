// What the tests do with the page, as a reader would.

import assert from "node:assert/strict";
import { after } from "node:test";
import { serve } from "./site.js";

export const { address, browser, close } = await serve();
after(close);

export const PHONE = { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true };

/** Waits until the page has its cells and nothing runs. */
export async function idle(page) {
  await page.locator(".cell").first().waitFor();
  await page.locator("#status").waitFor({ state: "hidden" });
}

/** Opens the page in a browser of its own. The test fails if the page throws, or fetches from elsewhere. */
export async function open(test, link = address, device = { viewport: { width: 1280, height: 720 } }) {
  const context = await browser.newContext({ ...device, permissions: ["clipboard-read", "clipboard-write"] });
  const faults = [];
  context.setDefaultTimeout(Number(process.env.PATIENCE ?? 120_000));
  context.on("weberror", (fault) => faults.push(fault.error().message));
  context.on("request", (request) => {
    if (![address, "blob:", "data:"].some((start) => request.url().startsWith(start))) {
      faults.push(`fetched ${request.url()}`);
    }
  });
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  const page = await context.newPage();
  page.on("dialog", (dialog) => dialog.accept());
  await page.goto(link);
  await idle(page);
  return page;
}

export const cell = (page, index) => page.locator(".cell").nth(index);
export const editor = (cell) => cell.locator(".cm-content");
export const codeOf = async (cell) => (await cell.locator(".cm-line").allTextContents()).join("\n");
export const outputOf = (cell) => cell.locator(".outputs").innerText();
export const inState = (cell, state) => cell.and(cell.page().locator(`[data-state=${state}]`)).waitFor();

/** Enters code in a cell, by default the last, and gives that cell. */
export async function start(page, code, index) {
  const target = cell(page, index ?? (await page.locator(".cell").count()) - 1);
  await editor(target).fill(code);
  await editor(target).press("Enter");
  return target;
}

export async function run(page, code, index) {
  const target = await start(page, code, index);
  await idle(page);
  return target;
}

export const printed = async (page, expression) => (await outputOf(await run(page, `print(${expression})`))).trim();

export async function reload(page) {
  // The page writes a change within a quarter of a second, and the test leaves it more.
  await page.waitForTimeout(1500);
  await page.reload();
  await idle(page);
}

export async function chooseLesson(page, number) {
  const value = await page.locator("optgroup[label=Lessons] option").nth(number - 1).getAttribute("value");
  await page.selectOption("#notebooks", value);
  await page.locator("#title", { hasText: `Lesson ${number}.` }).waitFor();
  await idle(page);
}

export const upload = (page, files) =>
  page.setInputFiles("#file", Object.entries(files).map(([name, text]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) })));

/** The text of the file that an action downloads. */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return Buffer.concat(await (await download.createReadStream()).toArray()).toString();
}

/** SCREENSHOTS names a folder for pictures of the page. */
export async function photograph(page, name) {
  if (process.env.SCREENSHOTS) {
    await page.waitForTimeout(500);
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
  }
}
