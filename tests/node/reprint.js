// Usage: node reprint.js FILE... Rewrites each file as a JavaScript program that parses and saves it would.
import { readFileSync, writeFileSync } from "node:fs";

for (const path of process.argv.slice(2)) writeFileSync(path, JSON.stringify(JSON.parse(readFileSync(path, "utf8"))));
