// Starting from nothing, key by key, with VS Code's default suggestions.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, beforeEach, test } from "node:test";
import { EditorWindow, expectNone, expectText } from "./editorWindow";
import { environment, Workbench } from "./workbench";

const workbench = new Workbench({ vsix: environment("VSIX") });
const workspace = workbench.project("workspace");
let window: EditorWindow;

before(async () => {
  await workbench.start();
  window = new EditorWindow(await workbench.open(workspace, path.join(workspace, "mission.twtl")));
  await expectText(window.lenses, /slack/);
});
after(() => workbench.stop());

let project: string;
let projects = 0;
beforeEach(() => {
  project = workbench.project(`workspace/test${++projects}`);
});

function read(name: string): string {
  return fs.readFileSync(path.join(project, name), "utf8");
}

async function openNew(name: string, text = ""): Promise<void> {
  fs.writeFileSync(path.join(project, name), text);
  await window.openFile(path.join(project, name));
}

test("a whole model and mission come out as they were typed", async () => {
  const model = `name Yard
init base
;
base
dock {'prop': {'Load'}}
;
base dock
dock dock
dock base
`;
  await openNew("yard.ts");
  await window.type("name Yard \ninit b");
  await expectText(window.status("editor.mode"), /TWTL Model/);
  await window.page.keyboard.press("Control+A");
  await window.type(model);

  const mission = `model "yard.ts" from base
let load = [H^1 Load]^[0, 4]
let again = load
spec job = load * again
spec there = H^1 !Load
`;
  await openNew("yard.twtl");
  await window.type(mission);
  await expectText(window.lenses, /slack/);
  await window.save();
  assert.deepEqual([read("yard.ts"), read("yard.twtl")], [model, mission]);
});

test("Enter keeps a new proposition, and still accepts a name that is half typed", async () => {
  await openNew("plain.twtl");
  await window.type("let loading = A\nlet other = S\nspec job = other * loa");
  await expectText(window.suggestions, /loading/);
  await window.page.keyboard.press("Enter");
  await window.save();
  assert.equal(read("plain.twtl"), "let loading = A\nlet other = S\nspec job = other * loading");
});

test("a grid's rows start no suggestion, and a cell has a hover", async () => {
  await openNew("floor.yaml");
  await window.type("!Grid");
  await expectText(window.status("editor.mode"), /TWTL Model/);
  await window.type("\ninit: S\nmap: |\n.#S\n..e\n#.m\n...");
  await window.save();
  assert.equal(read("floor.yaml"), "!Grid\ninit: S\nmap: |\n  .#S\n  ..e\n  #.m\n  ...");
  await window.hover(5, 5, /\(2, 1\).*Labels: e/s);
});

test("New Model and New Mission make files that work together, and a rename changes both", async () => {
  await window.openFile(path.join(project, "learn.twtl"));
  await window.run("TWTL: New Model");
  await window.answer(/Draw a floor/, "Grid");
  await window.answer(/A name in/, "ward");
  await expectText(window.lines, /!Grid/);
  await expectText(window.status("editor.mode"), /TWTL Model/);

  await window.run("TWTL: New Mission");
  await window.answer(/A name in/, "round.twtl");
  await expectText(window.lines, /model "ward.ts"/);
  await expectText(window.lenses, /slack/);
  await expectNone(window.errors.or(window.warnings));

  const lines = read("round.twtl").split("\n");
  const line = lines.findIndex((text) => text.includes("Shelf]"));
  await window.goTo(line + 1, (lines[line] ?? "").indexOf("Shelf]") + 2);
  await window.page.keyboard.press("F2");
  await window.page.locator(".rename-box input:visible").fill("Rack");
  await window.page.keyboard.press("Enter");
  await expectText(window.lines, /Rack\]/);
  await window.save();
  assert.match(read("ward.ts"), /: Rack/);
  await expectText(window.lenses, /slack/);
});

test("node-link JSON and a Moving AI map open as models", async () => {
  const graph = {
    graph: { init: "a" },
    nodes: [{ id: "a", prop: ["A"] }],
    edges: [{ source: "a", target: "a" }],
  };
  await openNew("graph.json", JSON.stringify(graph, undefined, 2));
  await expectText(window.status("editor.mode"), /JSON/);
  await openNew("graph.twtl", 'model "graph.json"\nspec stay = [H^1 A]^[0, 3]\n');
  await expectText(window.lenses, /slack/);
  await window.openFile(path.join(project, "graph.json"));
  await expectText(window.status("editor.mode"), /TWTL Model/);

  await openNew("arena.map", "type octile\nheight 1\nwidth 3\nmap\n.@.\n");
  await window.hover(5, 3, /\(2, 0\)/);
});
