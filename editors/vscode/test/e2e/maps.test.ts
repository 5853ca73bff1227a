// Drawing a grid key by key with VS Code's default settings, and seeing it.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, afterEach, before, test } from "node:test";
import type { Locator } from "playwright-core";
import { EditorWindow, expectText } from "./editorWindow";
import { environment, eventually, Workbench } from "./workbench";

const workbench = new Workbench({ vsix: environment("VSIX") });
const workspace = workbench.project("workspace");
let window: EditorWindow;

before(async () => {
  await workbench.start();
  window = new EditorWindow(await workbench.open(workspace, path.join(workspace, "mission.twtl")));
  await expectText(window.lenses, /slack/);
});
after(() => workbench.stop());
afterEach(() => window.closePanel());

async function openNew(name: string, text = ""): Promise<void> {
  fs.writeFileSync(path.join(workspace, name), text);
  await window.openFile(path.join(workspace, name));
}

function picture(title: string): Locator {
  return window.panel.locator(`svg[aria-label="${title}"]`);
}

/** The number of the lowest row that the drawn route passes. */
async function lowestRowOfRoute(): Promise<number> {
  const map = picture("Route");
  const route = await map.locator('path.twtl-accent[fill="none"]').first().boundingBox();
  const frame = await map.locator("rect.twtl-wall").first().boundingBox();
  assert.ok(route && frame);
  return Math.floor(((route.y + route.height - frame.y) / frame.height) * 4);
}

test("a typed grid and mission give a route, which goes round a wall that is moved", async () => {
  await openNew("floor.ts");
  await window.type("!Grid");
  await expectText(window.status("editor.mode"), /TWTL Model/);
  // The editor indents the rows by itself.
  await window.type("\ninit: S\nmap: |\nS.W.G\n.....\n.#.#.\n.....");
  await openNew("floor.twtl");
  await window.type('model "floor.ts"\nspec cross = [G]^[0, 10] while !W\n');
  await window.save();
  const typed = fs.readFileSync(path.join(workspace, "floor.ts"), "utf8");
  assert.match(typed, /^!Grid\ninit: S\nmap: \|\n( +)S\.W\.G\n\1\.{5}\n\1\.#\.#\.\n\1\.{5}$/);

  await window.lenses.filter({ hasText: "4 steps of slack" }).click();
  await expectText(window.panel.locator(".summary"), /finishes at step 6/);
  await expectText(window.panel.locator(".legend"), /W \(forbidden\)/);
  assert.equal(await lowestRowOfRoute(), 1);

  await window.openFile(path.join(workspace, "floor.ts"));
  const left = typed.indexOf("S.W") - typed.indexOf("|") - 1;
  await window.overwrite(6, left + 1, ".");
  await window.overwrite(5, left + 3, "#");
  await expectText(window.panel.locator(".summary"), /finishes at step 10/);
  await eventually(async () => {
    assert.equal(await lowestRowOfRoute(), 3);
  });
});

test("Show Map draws a large grid as an image, and follows edits", async () => {
  const rows = Array.from({ length: 120 }, () => `  ${"...#".repeat(30)}\n`);
  await openNew("hall.ts", `!Grid\ninit: [[0, 0]]\nmap: |\n${rows.join("")}`);
  await window.lenses.filter({ hasText: "Show map" }).click();
  await expectText(window.panel.locator(".summary"), /10800 states/);
  // The page's content security policy must let the image load.
  const width = await picture("Map")
    .locator("image")
    .evaluate(async (drawn: SVGImageElement) => {
      const image = new Image();
      image.src = drawn.href.baseVal;
      await image.decode();
      return image.naturalWidth;
    });
  assert.ok(width >= 120);
  await window.overwrite(4, 6, "Z");
  await expectText(window.panel.locator(".summary"), /10801 states/);
  await window.closePanel();
  await window.run("TWTL: Show Map");
  await picture("Map").locator("text", { hasText: "Z" }).first().waitFor();
});
