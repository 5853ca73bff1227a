// Pointing at maps, the robot staying in view, and the walkthrough.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, test } from "node:test";
import type { Locator } from "playwright-core";
import { EditorWindow, expectText } from "./editorWindow";
import { environment, eventually, Workbench } from "./workbench";

const workbench = new Workbench({ vsix: environment("VSIX") });
const workspace = workbench.project("workspace");
let window: EditorWindow;

before(async () => {
  await workbench.start();
  window = new EditorWindow(await workbench.open(workspace, path.join(workspace, "mission.twtl")));
  await window.page.setViewportSize({ width: 1440, height: 900 });
  await expectText(window.lenses, /slack/);
});
after(() => workbench.stop());

async function openMission(name: string, model: string, mission: string): Promise<void> {
  await window.closePanel();
  fs.writeFileSync(path.join(workspace, `${name}.ts`), model);
  fs.writeFileSync(path.join(workspace, `${name}.twtl`), `model "${name}.ts"\n${mission}\n`);
  await window.openFile(path.join(workspace, `${name}.twtl`));
}

/** Moves the mouse to shares of the width and the height of `target`, until the map names that place. */
async function pointAt(target: Locator, [across, down]: [number, number], place: RegExp): Promise<void> {
  await eventually(async () => {
    const box = await target.boundingBox();
    assert.ok(box);
    await window.page.mouse.move(box.x + across * box.width, box.y + down * box.height);
    await expectText(window.panel.locator(".readout"), place, 3_000);
  });
}

test("pointing at a grid names the cell, a click writes the start and a drag writes a label", async () => {
  const { mouse } = window.page;
  await openMission("yard", "!Grid\nmap: |\n  #...\n  ....\n  .G..\n  ...#\n", "spec s = [Shelf]^[0, 9]");
  await window.run("TWTL: Show Map");
  const floor = window.panel.locator('svg[aria-label="Map"] rect.twtl-wall').first();
  await pointAt(floor, [0.1, 0.1], /^\(0, 0\) blocked/);
  await pointAt(floor, [0.4, 0.6], /^\(1, 2\) G/);
  await mouse.down();
  await mouse.up();
  await window.answer(/Start here/, "");
  await expectText(window.lines, /model "yard.ts" from \(1, 2\)/);
  await expectText(window.panel.locator(".legend"), /start/);

  await window.panel.getByRole("button", { name: "Zoom in" }).click();
  await pointAt(floor, [0.6, 0.4], /^\(2, 1\)/);
  await mouse.down();
  await pointAt(floor, [0.9, 0.1], /^\(2, 0\) to \(3, 1\)/);
  await mouse.up();
  await window.answer(/Label it Shelf/, "Shelf");
  await expectText(window.lines, /label Shelf = \(2, 0\) to \(3, 1\)/);
  await expectText(window.lenses, /7 steps of slack/);
});

test("pointing at a graph names the state, and a click labels it", async () => {
  const graph = "name g\ninit {'a': 1}\n;\na {'prop': set()}\nb {'prop': set()}\n;\na b {'duration': 1}\n";
  await openMission("pair", graph, "");
  await window.run("TWTL: Show Map");
  const ringOfTheStart = window.panel.locator('svg[aria-label="Map"] rect[fill-opacity="0"]').first();
  await pointAt(ringOfTheStart, [0.5, 0.5], /^a/);
  await window.page.mouse.down();
  await window.page.mouse.up();
  await window.answer(/Write a into pair.twtl/, "Base");
  await expectText(window.lines, /label Base = a/);
});

test("the robot and the cursor stay in view while stepping, also in a narrow panel and zoomed in", async () => {
  const rows = Array.from({ length: 40 }, () => `  ${".".repeat(30)}\n`).join("");
  const mission = "label A = (29, 39)\nlabel B = (0, 0)\nlet out = [A]^[0, 80]\nspec s = out * [B]^[0, 80]";
  await openMission("hall", `!Grid\ninit: [[0, 0]]\nmap: |\n${rows}`, mission);
  await window.lenses.filter({ hasText: "12 steps of slack" }).click();
  for (const width of [1440, 1090]) {
    await window.page.setViewportSize({ width, height: 900 });
    for (const step of [0, 68, 130]) {
      await window.panel.getByRole("slider").fill(String(step));
      await expectText(window.panel.locator(".heading"), new RegExp(`step ${step}:`));
      for (const mark of [".robot", ".cursor", "text:has-text('12 steps of slack')"]) {
        await eventually(async () => {
          const share = await window.panel
            .locator(mark)
            .first()
            .evaluate(
              (node) =>
                new Promise<number>((resolve) => {
                  new IntersectionObserver(([seen]) => {
                    resolve(seen?.intersectionRatio ?? 0);
                  }).observe(node);
                }),
            );
          assert.ok(share > 0.95, `${mark} at step ${step} and width ${width}: ${share}`);
        });
      }
    }
    await window.panel.getByRole("button", { name: "Zoom in" }).click({ clickCount: 3 });
  }
});

test("the walkthrough creates the tutorial's files, whose mission has a plan", async () => {
  await window.closePanel();
  await window.page.setViewportSize({ width: 1440, height: 900 });
  await window.run("TWTL: Get Started");
  await window.page
    .locator(".getting-started-media img")
    .evaluate((image: HTMLImageElement) => image.decode());
  await window.page.getByRole("button", { name: "Create the Tutorial's Files" }).first().click();
  await expectText(window.lenses, /Show map/);
  await window.openFile(path.join(workspace, "tutorial/mission.twtl"));
  await expectText(window.lenses, /slack/);
});
