// Runs tsc and ESLint over all the JavaScript in the checkout, including the scripts inside HTML pages.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const extracted = "artifacts/javascript";

/** A page's scripts with all else blanked, so that line numbers stay those of the page. @param {string} page */
function scriptsOf(page) {
  const pieces = page.split(/(?:<script(?![^>]*\bsrc=)[^>]*>)([^]*?)<\/script>/);
  return pieces.map((piece, i) => i % 2 === 1 ? piece : piece.replace(/[^\n]/g, "")).join("");
}

/** @param {string} tool @param {string[]} options */
const passes = (tool, ...options) => spawnSync(join("node_modules/.bin", tool), options, { stdio: "inherit" }).status === 0;

const listed = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "*.js", "*.mjs", "*.cjs", "*.html"], { encoding: "utf8" });
rmSync(extracted, { recursive: true, force: true });
const files = listed.split("\0").filter(file => file && existsSync(file)).map(file => {
  if (!file.endsWith(".html")) return file;
  const copy = join(extracted, `${file}.js`);
  mkdirSync(dirname(copy), { recursive: true });
  writeFileSync(copy, scriptsOf(readFileSync(file, "utf8")));
  return copy;
});

const strict = ["--allowJs", "--checkJs", "--noEmit", "--strict", "--skipLibCheck", "--target", "es2023", "--module", "nodenext", "--types", "node"];
process.exitCode = [passes("tsc", ...strict, ...files), passes("eslint", "--max-warnings", "0", ...files)].includes(false) ? 1 : 0;
