// Stepping through a plan and an example in the panel, with the marks that this puts in the source.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, afterEach, before, test } from "node:test";
import { EditorWindow, expectNone, expectText } from "./editorWindow";
import { environment, eventually, Workbench } from "./workbench";

const MISSION = `model "floor.ts"

spec job = [H^1 A]^[0, 4]
  * [B]^[0, 6] while !W

reject job: {} {A}^2 {W}
`;

const workbench = new Workbench({ vsix: environment("VSIX") });
const workspace = workbench.project("workspace");
let window: EditorWindow;

before(async () => {
  fs.writeFileSync(path.join(workspace, "floor.ts"), "!Grid\ninit: S\nmap: |\n  S.A\n  #W.\n  B..\n");
  fs.writeFileSync(path.join(workspace, "floor.twtl"), MISSION);
  await workbench.start();
  window = new EditorWindow(await workbench.open(workspace, path.join(workspace, "floor.twtl")));
  await expectText(window.lenses, /slack/);
});
after(() => workbench.stop());
afterEach(() => window.closePanel());

/** The underlines that marks draw in the source, and the countdowns behind windows. */
async function expectMarks(...expected: string[]): Promise<void> {
  await eventually(async () => {
    const drawn = window.page.locator('.editor-instance [class*="TextEditorDecorationType"]');
    const seen = await drawn.evaluateAll((nodes) =>
      nodes.flatMap((node) => [
        getComputedStyle(node).borderBottomStyle,
        getComputedStyle(node, "::after").content.replaceAll('"', ""),
      ]),
    );
    assert.deepEqual([...new Set(seen)].filter((it) => it !== "none" && it !== "").sort(), expected.sort());
  });
}

function expectStep(pattern: RegExp): Promise<void> {
  return expectText(window.panel.locator(".stepper .details"), pattern);
}

test("stepping through a plan moves the robot and the cursor, and marks the source", async () => {
  const { keyboard } = window.page;
  const at = async (shape: string, axis: string): Promise<number> =>
    Number(await window.panel.locator(shape).getAttribute(axis));
  await window.lenses.filter({ hasText: "slack" }).click();
  await expectStep(/^Step through/);
  await expectMarks();

  await window.panel.getByRole("slider").fill("2");
  await expectStep(/step 2: \(2, 0\) \{A\}\nTo do: \(?hold A for 1 more step within 2 steps/);
  await expectMarks("dashed", "dotted", "2 steps left");
  const [cursor, robot] = [await at(".cursor", "x"), await at(".robot", "cy")];

  await keyboard.press("ArrowRight");
  await keyboard.press("ArrowRight");
  await expectStep(/step 4: \(2, 1\)/);
  await expectMarks("solid", "dashed", "dotted", "6 steps left");
  assert.ok((await at(".cursor", "x")) > cursor && (await at(".robot", "cy")) > robot);

  await keyboard.press("Space");
  await expectStep(/finished at step 7/);
  await expectMarks("solid");
  await keyboard.press("Escape");
  await expectMarks();
  await expectNone(window.panel.locator(".robot"));

  await window.panel.getByRole("slider").fill("5");
  await expectMarks("solid", "dashed", "dotted", "5 steps left");
  await window.lines.first().click();
  await window.overwrite(4, 13, "?");
  await expectText(window.panel.locator(".notice"), /Out of date/);
  await expectMarks();
  await window.overwrite(4, 13, "9");
  await expectMarks("solid", "dashed", "dotted", "8 steps left");
  await window.closePanel();
  await expectMarks();
});

test("stepping through an example shows what fails", async () => {
  await window.lines.filter({ hasText: "reject" }).click({ position: { x: 10, y: 5 } });
  await window.run("TWTL: Step Through Example");
  await window.panel.getByRole("button", { name: "Next step" }).click();
  await expectStep(/step 0/);
  await window.page.keyboard.press("End");
  await expectStep(/step 3: \{W\}\nTo do: nothing, it failed at step 3/);
  await expectMarks("solid", "double");
});
