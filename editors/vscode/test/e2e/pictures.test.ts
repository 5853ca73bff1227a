// Follows the tutorial, and saves the manual's pictures into the folder that SCREENSHOTS names.

import * as fs from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { EditorWindow, expectNone, expectText } from "./editorWindow";
import { environment, Workbench } from "./workbench";

const repository = path.join(__dirname, "../../../..");
const skip = process.env.SCREENSHOTS === undefined;

/** The hints would push the ends of the lines out of the picture. */
const settings = {
  "workbench.colorTheme": "Default Light Modern",
  "breadcrumbs.enabled": false,
  "editor.scrollBeyondLastLine": false,
  "twtl.inlayHints.bounds": false,
  "twtl.inlayHints.steps": false,
};

test("the manual's pictures", { skip }, async (context) => {
  const workbench = new Workbench({ vsix: environment("VSIX"), settings });
  context.after(() => workbench.stop());
  const folder = path.join(workbench.root, "workshop");
  fs.cpSync(path.join(repository, "examples/tutorial"), folder, { recursive: true });
  fs.cpSync(path.join(repository, "examples/ward"), path.join(folder, "ward"), { recursive: true });
  const mission = path.join(folder, "mission.twtl");
  const finished = fs.readFileSync(mission, "utf8");
  fs.writeFileSync(mission, finished.replace(/\n +while[^]*/, "\n"));

  await workbench.start();
  const window = new EditorWindow(await workbench.open(folder, path.join(folder, "floor.ts")));
  const { page } = window;
  await page.setViewportSize({ width: 1212, height: 900 });
  await page.keyboard.press("Control+b");
  const save = async (name: string, height = 830, width = 1158): Promise<void> => {
    // Nothing has a tooltip here, at the foot of the activity bar's icons.
    await page.mouse.move(20, 600);
    await page.locator(".workbench-hover").waitFor({ state: "detached" });
    const file = path.join(environment("SCREENSHOTS"), `${name}.png`);
    await page.screenshot({ path: file, clip: { x: 48, y: 36, width, height } });
  };
  const show = async (lens: string): Promise<void> => {
    await window.lenses.filter({ hasText: lens }).first().click();
    await window.panel.locator(".legend").waitFor();
  };

  await show("Show map");
  await save("tutorial-map", 540);
  await window.closePanel();
  await window.openFile(mission);
  await show("slack");
  await save("tutorial-plan");
  await window.closePanel();

  fs.writeFileSync(mission, finished.replace(/within \d+ s/, "within 80 s"));
  await expectText(window.lenses, /late/);
  await window.goTo(11, 11);
  await page.keyboard.press("Control+.");
  await expectText(page.locator(".action-widget"), /deadlines/);
  await save("tutorial-late", 365, 700);
  await page.keyboard.press("Escape");

  fs.writeFileSync(mission, finished);
  await show("just in time");
  await window.panel.getByRole("slider").fill("12");
  await window.panel.locator(".robot").waitFor();
  await save("tutorial-step");
  await window.closePanel();

  await window.run("TWTL: Judge a Log");
  await page.locator(".quick-input-widget .monaco-list-row", { hasText: "run.csv" }).click();
  await expectText(window.panel.locator(".summary"), /violated/);
  await save("tutorial-log");

  await window.run("View: Close All Editors");
  await window.openFile(path.join(folder, "ward/mission.twtl"));
  await show("slack");
  await window.lines.first().click();
  await window.run("View: New Editor Group Below");
  await window.openFile(path.join(folder, "ward/ward.ts"));
  await expectText(window.lenses, /Show map/);
  await expectNone(window.errors);
  await save("vscode");
});
