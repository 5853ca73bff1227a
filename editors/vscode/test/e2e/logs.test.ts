// Picking a log, and seeing its signals.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { EditorWindow, expectText } from "./editorWindow";
import { environment, eventually, Workbench } from "./workbench";

const workbench = new Workbench({ vsix: environment("VSIX") });
const workspace = workbench.project("workspace");
let window: EditorWindow;

before(async () => {
  const mission = path.join(workspace, "rover.twtl");
  fs.writeFileSync(mission, "step 1 s\nspec slow = [H^1 speed < 0.5]^[0, 4]\n");
  fs.writeFileSync(path.join(workspace, "today.csv"), "time,speed\n0,0.9\n0.8,0.7\n1.9,0.3\n4.2,0.1\n");
  await workbench.start();
  window = new EditorWindow(await workbench.open(workspace, mission));
  await expectText(window.lenses, /Automaton/);
});
after(() => workbench.stop());

async function expectTimeline(pattern: RegExp): Promise<void> {
  const timeline = window.panel.locator('svg[aria-label="Timeline"]');
  await eventually(async () => {
    assert.match((await timeline.allTextContents()).join(), pattern);
  });
}

test("a picked log is judged and plotted, and judged again when a threshold changes", async () => {
  await window.run("TWTL: Judge a Log");
  await window.page.locator(".quick-input-widget .monaco-list-row", { hasText: "today.csv" }).click();
  await expectTimeline(/robustness 0\.2.*speed < 0\.5/s);
  await window.overwrite(2, 28, "8");
  await expectTimeline(/robustness 0\.5.*speed < 0\.8/s);
});

test("a refused log takes the place of the last verdict, and each result names its log", async () => {
  fs.writeFileSync(path.join(workspace, "other.csv"), "time,height\n0,1\n");
  for (const [log, summary] of [
    ["today.csv", /satisfied/],
    ["other.csv", /no column for speed/],
  ] as const) {
    await window.openFile(path.join(workspace, "rover.twtl"));
    await window.run("TWTL: Judge a Log");
    await window.page.locator(".quick-input-widget .monaco-list-row", { hasText: log }).click();
    await expectText(window.panel.locator("h1"), new RegExp(log));
    await expectText(window.panel.locator(".summary"), summary);
  }
});

test("a pass that may have missed something is not green, and its warning comes first", async () => {
  fs.writeFileSync(path.join(workspace, "spike.csv"), "time,speed\n0,0.1\n0.3,2\n0.6,0.1\n1,0.1\n");
  await window.openFile(path.join(workspace, "rover.twtl"));
  await window.run("TWTL: Judge a Log");
  await window.page.locator(".quick-input-widget .monaco-list-row", { hasText: "spike.csv" }).click();
  await expectText(window.panel.locator(".summary.doubtful"), /satisfied/);
  await expectText(window.panel.locator(".summary + .warning"), /changes and changes back/);
});
