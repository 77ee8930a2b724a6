// Usage: node ajv.js SCHEMA DOCUMENTS. Prints Ajv's verdict on each document of a JSON list, and all that it warned of.
import { readFileSync } from "node:fs";
import Ajv2020 from "ajv/dist/2020.js";

const [schema, documents] = process.argv.slice(2).map((path) => JSON.parse(readFileSync(path, "utf8")));
const warnings = [];
const warn = (message) => warnings.push(message);
const validate = new Ajv2020({ logger: { log: warn, warn, error: warn } }).compile(schema);
console.log(JSON.stringify({ verdicts: documents.map((document) => validate(document)), warnings }));
