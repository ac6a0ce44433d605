// Serves the built page on this machine, and starts Chromium: the one on the PATH, or CHROMIUM.

import { execSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";

const site = new URL("../site/", import.meta.url);
const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".xz": "application/x-xz" };

export const files = new Map(readdirSync(site).map((name) => [name, readFileSync(new URL(name, site))]));

export async function serve() {
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
  const server = createServer((request, response) => {
    const name = request.url.slice(1) || "index.html";
    response.writeHead(files.has(name) ? 200 : 404, { "content-type": types[extname(name)] ?? "font/woff2" });
    response.end(files.get(name));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  async function close() {
    await browser.close();
    server.close();
  }
  return { address: `http://127.0.0.1:${server.address().port}/`, browser, close };
}
