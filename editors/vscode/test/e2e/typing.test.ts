// Starting from nothing, key by key, with VS Code's default suggestions.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, beforeEach, test } from "node:test";
import { EditorWindow, expectText } from "./editorWindow";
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
