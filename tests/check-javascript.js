// Runs tsc and ESLint over all the JavaScript in the checkout.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";

/** @param {string} tool @param {string[]} options */
const passes = (tool, ...options) => spawnSync(join("node_modules/.bin", tool), options, { stdio: "inherit" }).status === 0;

const listed = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "*.js", "*.mjs", "*.cjs"], { encoding: "utf8" });
const files = listed.split("\0").filter(file => file && existsSync(file));

const strict = ["--allowJs", "--checkJs", "--noEmit", "--strict", "--skipLibCheck", "--target", "es2023", "--module", "nodenext", "--types", "node"];
process.exitCode = [passes("tsc", ...strict, ...files), passes("eslint", "--max-warnings", "0", ...files)].includes(false) ? 1 : 0;
