// Makes verify.html from src/verifier. With --check it writes nothing, and fails if the committed page is not what the sources make.
import { readFileSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";

const folder = "src/verifier";

/** A style sheet as it is, or a module and its imports as one script. @param {string} name */
function contentOf(name) {
  if (name.endsWith(".css")) return readFileSync(`${folder}/${name}`, "utf8");
  const { outputFiles } = buildSync({ entryPoints: [`${folder}/${name}`], bundle: true, loader: { ".html": "text" }, format: "esm", charset: "utf8", banner: { js: '"use strict";' }, write: false });
  return outputFiles[0].text;
}

const page = readFileSync(`${folder}/page.html`, "utf8").replace(/^\/\* (\S+) \*\/\n/gm, (_, name) => contentOf(name));
if (!process.argv.includes("--check")) {
  writeFileSync("verify.html", page);
} else if (readFileSync("verify.html", "utf8") !== page) {
  console.error(`verify.html is not what ${folder} makes. Run 'npm run build'.`);
  process.exitCode = 1;
}
