import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { isModel } from "../../src/modelText";

interface Case {
  model: boolean;
  why: string;
  file: string;
  text: string;
}

const casesFile = path.join(__dirname, "../../../../tests/editors/detection.json");

for (const { model, why, file, text } of JSON.parse(fs.readFileSync(casesFile, "utf8")) as Case[]) {
  test(`${model ? "a model" : "not a model"}: ${why}`, () => {
    assert.equal(isModel(text, file), model);
  });
}
