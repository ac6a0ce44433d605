// Writes site/ from page/ and from the engine in generated/.

import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** The fonts that dfq's LaTeX can call for. The others would be a twentieth of the page. */
const USED_FONTS = /KaTeX_(Main-Regular|Main-Italic|Math-Italic|Size\d-Regular)\.woff2/;

const usedFontsOnly = {
  name: "used fonts only",
  setup(bundler) {
    bundler.onLoad({ filter: /katex\.css$/ }, ({ path }) => {
      const kept = (face) => (USED_FONTS.test(face) ? face : "");
      return { contents: readFileSync(path, "utf8").replace(/@font-face\s*{[^}]*}/g, kept), loader: "css" };
    });
  },
};

rmSync("site", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["page/main.ts", "page/worker.ts", "page/style.css"],
  outdir: "site",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  // Every browser that runs the module reads WOFF2, so the older formats are left out.
  loader: { ".woff2": "file", ".woff": "empty", ".ttf": "empty" },
  plugins: [usedFontsOnly],
  metafile: true,
  logLevel: "warning",
});
copyFileSync("page/index.html", "site/index.html");

// A server's gzip looks back only 32 kB, and misses the many copies of each generic function. As xz
// the engine is a third smaller, on any server. The page's decoder knows only the check CRC32.
const COMPRESS = "import lzma, sys; sys.stdout.buffer.write(lzma.compress(sys.stdin.buffer.read(), check=lzma.CHECK_CRC32))";
const options = { input: readFileSync("generated/dfq_bg.wasm"), maxBuffer: Infinity };
writeFileSync("site/dfq.wasm.xz", execFileSync("python3", ["-c", COMPRESS], options));

const packages = Object.keys(metafile.inputs).flatMap((path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
execFileSync("python3", ["../notices.py", "Cargo.toml", "wasm32-unknown-unknown", "site/NOTICES.txt", ...new Set(packages)]);
