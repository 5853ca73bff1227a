// The guide from a ROS map to a judged bag.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { EditorWindow, expectText } from "./editorWindow";
import { environment, eventually, Workbench } from "./workbench";

const workbench = new Workbench({ vsix: environment("VSIX") });
const workspace = workbench.project("workspace");
const mission = path.join(workspace, "mission.twtl");
let window: EditorWindow;

before(async () => {
  fs.cpSync(path.join(__dirname, "../../../../examples/stockroom"), workspace, { recursive: true });
  await workbench.start();
  window = new EditorWindow(await workbench.open(workspace, mission));
  await expectText(window.lenses, /slack/);
});
after(() => workbench.stop());

test("a ROS map is planned on, and its bag is judged and stepped through beside the plan", async () => {
  await window.lenses.filter({ hasText: "slack" }).click();
  await expectText(window.panel.locator(".summary"), /the best plan finishes/);

  await window.openFile(mission);
  await window.run("TWTL: Judge a Log");
  await window.page.locator(".quick-input-widget .monaco-list-row", { hasText: /^run$/ }).click();
  await expectText(window.panel.locator("h1"), /on run$/);
  await expectText(window.panel.locator(".summary"), /satisfied at step/);
  await expectText(window.panel.locator("body"), /planned route/);

  const robot = async (): Promise<number> => Number(await window.panel.locator(".robot").getAttribute("cx"));
  await window.panel.getByRole("slider").fill("1");
  await expectText(window.panel.locator("body"), /step 1 \(500 ms\): \(1\.01 m, 1\.02 m\) \{Dock/);
  const atDock = await robot();
  await window.panel.getByRole("slider").fill("36");
  await expectText(window.panel.locator("body"), /\(6\.6 m, 3\.9 m\) \{Shelf/);
  await eventually(async () => {
    assert.ok((await robot()) > atDock);
  });
  if (process.env.SCREENSHOTS !== undefined) {
    await window.page.screenshot({ path: path.join(process.env.SCREENSHOTS, "bag.png") });
  }
});
