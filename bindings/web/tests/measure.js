// Prints the size of the built page, and the time of a curvature in it.

import { gzipSync } from "node:zlib";
import { files, serve } from "./site.js";

// The benchmark operator of degree 5 and order 5, as benches/common makes it.
const script = `
  state := 1: rows := []:
  for i in 0..5 {
    row := []
    for k in 0..5 { state := irem(state*48271, 2147483647); row := append(row, 1 + irem(state, 99)) }
    rows := append(rows, row)
  }
  L := operator(rows) mod 10007:
  time(curvature(L)):`;

const bytes = [...files.values()].reduce((sum, content) => sum + gzipSync(content).length, 0);
console.log(`compressed: ${(bytes / 1e6).toFixed(2)} MB; the target is 3 MB`);

const { address, browser, close } = await serve();
const page = await browser.newPage();
await page.goto(address);
await page.locator(".cm-content").fill(script);
await page.click(".run");
const time = await page.locator("[data-state=done] pre").last().innerText();
console.log(`the first curvature at (5, 5, 10007), ${time.trim()}; the target is 1 s`);
await close();
