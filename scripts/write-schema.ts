// Writes dist/case.schema.json, for editors, from the one case schema.
import { writeFileSync } from "node:fs";
import { toJsonSchema } from "@valibot/to-json-schema";
import { caseSchema } from "../src/case/schema/index.js";

// JSON has finite numbers only, and a check that is code has no form in a JSON Schema.
const schema = toJsonSchema(caseSchema, { typeMode: "input", ignoreActions: ["finite", "check"] });
const properties = { $schema: { type: "string" }, ...schema.properties };
writeFileSync("dist/case.schema.json", JSON.stringify({ title: "hierflow case", ...schema, properties }, null, 2));
