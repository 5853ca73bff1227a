import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const registry = new Registry({
  onigLib: loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar(scope) {
    const file = path.join(__dirname, `../../syntaxes/${scope.replace("source.", "")}.tmLanguage.json`);
    return Promise.resolve(parseRawGrammar(fs.readFileSync(file, "utf8"), file));
  },
});

/** Checks the kind (the start of the scope) of the given pieces of a line. */
async function check(language: string, line: string, expected: Record<string, string>): Promise<void> {
  const grammar = await registry.loadGrammar(`source.${language}`);
  assert.ok(grammar);
  const { tokens } = grammar.tokenizeLine(line, INITIAL);
  for (const [piece, kind] of Object.entries(expected)) {
    const scope = tokens
      .find((token) => line.slice(token.startIndex, token.endIndex) === piece)
      ?.scopes.at(-1);
    assert.ok(scope?.startsWith(kind), `${piece} in ${line} is ${String(scope)}, not ${kind}`);
  }
}

test("a definition", () =>
  check("twtl", 'let load = [H^2 Küche]^[0, 6] · "room 1" => True // why', {
    let: "keyword.other",
    load: "entity.name",
    H: "keyword.control",
    "6": "constant.numeric",
    Küche: "variable",
    "·": "keyword.operator",
    '"room 1"': "string",
    True: "constant.language",
    "// why": "comment",
  }));

test("keywords are names where no item fits them", () =>
  check("twtl", "spec * H & W1 | from", {
    spec: "variable",
    H: "variable",
    W1: "variable",
    from: "variable",
  }));

test("while, numbers, step and label", async () => {
  await check("twtl", "[A]^[0, Shift] while !Wet", { while: "keyword.control", Shift: "variable" });
  await check("twtl", "while * step * label * to", {
    while: "variable",
    step: "variable",
    label: "variable",
    to: "variable",
  });
  await check("twtl", "model while Dry", { model: "variable", while: "keyword.control" });
  await check("twtl", "step 500 ms", { step: "keyword", "500": "constant", ms: "keyword.other.unit" });
  await check("twtl", "let T = 1.5min", { T: "entity", "1.5": "constant", min: "keyword.other.unit" });
  await check("twtl", "label Wet = (1, 1) to (3, -2)", { label: "keyword", to: "keyword", "-2": "constant" });
});

test("clauses, times in formulas and assumptions", async () => {
  await check("twtl", "spec a = job while !Door during [40 s, Open] within 2min", {
    during: "keyword.control",
    within: "keyword.control",
    min: "keyword.other.unit",
  });
  await check("twtl", "within * during * H^4 s", { within: "variable", during: "variable", s: "variable" });
  await check("twtl", "assume battery = 100", { assume: "keyword", battery: "variable", "100": "constant" });
});

test("comparisons and values", async () => {
  await check("twtl", 'spec s = v<=-1.5e-3 & m != "a" * H^2E1', {
    "<=": "keyword.operator",
    "-1.5e-3": "constant",
    "!=": "keyword.operator",
    '"a"': "string",
    E1: "variable",
  });
  await check("twtl", "accept s: {v=2e3}", { v: "variable", "=": "keyword.operator", "2e3": "constant" });
});

test("a model reference", () =>
  check("twtl", 'model "a#b.ts" from Base with waiting', {
    model: "keyword",
    '"a#b.ts"': "string",
    from: "keyword",
    waiting: "keyword",
  }));

test("an example", () =>
  check("twtl", "accept go: {A}^3 ε", { accept: "keyword", go: "entity", ε: "constant" }));

test("both forms of a model", async () => {
  await check("twtl-model", "init {'Base': 1} # start", {
    init: "keyword",
    "1": "constant",
    "# start": "comment",
  });
  await check("twtl-model", "A {'prop': {'B'}}", { A: "variable", "'prop'": "support", "'B'": "string" });
  await check("twtl-model", "  prop: !!set {A: null}", {
    prop: "support",
    "!!set": "storage",
    null: "constant",
  });
});

test("in a grid's rows # is a wall, and after them a comment again", async () => {
  const grammar = await registry.loadGrammar("source.twtl-model");
  assert.ok(grammar);
  const firstKinds = (lines: string[]): string[] => {
    let state = INITIAL;
    return lines.map((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      const first = tokens.find(({ endIndex }) => endIndex > line.search(/\S/));
      return first?.scopes.at(-1)?.replace(".twtl-model", "") ?? "";
    });
  };
  const [wall, comment] = ["keyword.other.wall", "comment.line"];
  assert.deepEqual(firstKinds(["map: |", "  #.A", "  A.#", "# why"]).slice(1), [
    wall,
    "string.unquoted.map",
    comment,
  ]);
  assert.deepEqual(firstKinds(["levels:", "  - |", "    #.", "  # why"]).slice(2), [wall, comment]);
  assert.deepEqual(firstKinds(["type octile", "map", "T.@"]), ["keyword.other", "keyword.other", wall]);
});
