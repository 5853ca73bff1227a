// Working on a mission with the packaged extension and the server inside it.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { EditorWindow, expectNone, expectText } from "./editorWindow";
import { environment, eventually, Workbench } from "./workbench";

const workbench = new Workbench({ vsix: environment("VSIX") });
const workspace = workbench.project("workspace");
let window: EditorWindow;

before(async () => {
  await workbench.start();
  window = new EditorWindow(await workbench.open(workspace, path.join(workspace, "app.ts")));
});
after(() => workbench.stop());

// The tests share a window, which is slow to open. Each has its own files, so unsaved edits do no harm.
let project: string;
let projects = 0;
beforeEach(() => {
  project = workbench.project(`workspace/test${++projects}`);
});
afterEach(async () => {
  await window.closePanel();
});

function open(name: string): Promise<void> {
  return window.openFile(path.join(project, name));
}

test("inlay hints and code lenses show bounds and results", async () => {
  await open("mission.twtl");
  await expectText(window.lines, /spec delivery = .*10/);
  await expectText(window.lenses, /2 steps of slack/);
});

test("a mistake gets a squiggle, and a quick fix mends it", async () => {
  await open("infeasible.twtl");
  await window.errors.first().waitFor();
  await window.codeAction(1, 26, "Widen");
  await expectText(window.lines, /\^\[0, 3\]/);
  await expectNone(window.errors);
});

test("a hover shows the automaton's picture, dark like the editor although the system is light", async () => {
  await open("mission.twtl");
  const hover = await window.hover(3, 6, /states/);
  const background = await hover.locator("img").evaluate(async (image: HTMLImageElement) => {
    await image.decode();
    const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
    canvas?.drawImage(image, 0, 0);
    return [...(canvas?.getImageData(5, 5, 1, 1).data ?? [])];
  });
  const [red = 255, , , opacity] = background;
  assert.ok(red < 100 && opacity === 255, `the background is ${background.join()}`);
});

test("a hover's automaton is whole without scrolling", async () => {
  await open("mission.twtl");
  const hover = await window.hover(6, 8, /17 states/);
  await hover.locator("img").evaluate((image: HTMLImageElement) => image.decode());
  await eventually(async () => {
    const [frame, image] = [await hover.boundingBox(), await hover.locator("img").boundingBox()];
    assert.ok(frame && image);
    assert.ok(image.y + image.height <= frame.y + frame.height, "cut off below");
    assert.ok(image.x + image.width <= frame.x + frame.width, "cut off on the right");
  });
});

test("a refusal is shown once, in its own words, and Learn needs examples", async () => {
  await open("infeasible.twtl");
  await window.page.keyboard.press("F1");
  await window.page.keyboard.type("TWTL: ");
  const palette = window.page.locator(".quick-input-list");
  await expectText(palette, /Show Automaton/);
  assert.doesNotMatch(await palette.innerText(), /Learn/);

  await window.run("TWTL: Synthesize Plan");
  await expectText(window.notifications, /This needs a model/);
  assert.equal(await window.notifications.count(), 1);
  assert.equal(await window.page.locator(".monaco-dialog-box").count(), 0);
  await window.run("Notifications: Clear All Notifications");
});

test("Synthesize shows the plan in a panel that follows edits and leads back to the source", async () => {
  await open("mission.twtl");
  await window.codeAction(6, 8, "Synthesize");
  const summary = window.panel.locator(".summary.yes");
  await expectText(summary, /2 steps of slack/);
  await window.panel.locator("svg text", { hasText: "Dock" }).first().waitFor();

  await window.panel.locator('[data-window="1"]').first().click();
  await expectText(window.status("editor.selection"), /Ln 4, .*selected/);
  await window.panel.getByText("mission.twtl:6").click();
  await expectText(window.status("editor.selection"), /Ln 6, .*\(8 selected\)/);

  await window.overwrite(3, 24, "4");
  await expectText(summary, /1 step of slack/);
  await window.overwrite(3, 24, "?");
  await expectText(window.panel.locator(".notice"), /Out of date/);
  await window.overwrite(3, 24, "1");
  await expectText(window.panel.locator(".summary.no"), /2 steps late/);
  await expectNone(window.panel.locator(".notice"));
});

test("the panel's buttons save the plan as CSV, JSON and SVG", async () => {
  await open("mission.twtl");
  await window.run("TWTL: Synthesize Plan");
  const contents = {
    CSV: /^spec,step,state,x,y,labels\ndelivery,0,Base,0,0,\n/,
    JSON: /"found":true/,
    SVG: /^<svg/,
  };
  for (const [format, content] of Object.entries(contents)) {
    const file = path.join(project, `delivery.${format.toLowerCase()}`);
    await window.panel.getByRole("button", { name: `Save ${format}` }).click();
    const dialog = window.page.locator(".quick-input-widget");
    await eventually(async () => {
      assert.equal(await dialog.locator("input[type=text]").inputValue(), file);
    });
    await dialog.getByText("OK", { exact: true }).click();
    await eventually(() => {
      assert.match(fs.readFileSync(file, "utf8"), content);
    });
  }
});

test("the panel shows warnings, which lead to their place", async () => {
  const model = path.join(project, "site.ts");
  fs.writeFileSync(model, fs.readFileSync(model, "utf8").replace("{'duration': 1}", "{'duration': 0}"));
  await open("mission.twtl");
  await window.run("TWTL: Synthesize Plan");
  await expectText(window.panel.locator(".warning"), /site\.ts:9:\d+: a duration of 0/);
  // The panel is drawn again when the changed model has been analysed, which can swallow a click.
  await eventually(async () => {
    await window.panel.locator(".warning .link").click();
    await expectText(window.status("editor.selection"), /Ln 9, /, 8_000);
  });
});

test("the panel's advice on a large automaton names no flag", async () => {
  fs.writeFileSync(path.join(project, "large.twtl"), "spec large = [H^3 A]^[0, 40]\n");
  await open("large.twtl");
  await window.run("TWTL: Show Automaton");
  const advice = window.panel.locator(".remark", { hasText: "Too large to draw" });
  assert.doesNotMatch((await advice.textContent()) ?? "", /--\w|twtl-lsp/);
});

test("Verify shows a counterexample for the spec at the cursor", async () => {
  await open("mission.twtl");
  await window.goTo(7, 8);
  await window.run("TWTL: Verify Against Model");
  await expectText(window.panel.locator("h1"), /restock/);
  await window.panel.locator(".summary.no").waitFor();
  await expectText(window.panel.locator("main"), /counterexample/i);
  await window.panel.locator("svg text", { hasText: "Dock" }).first().waitFor();
});

test("a code lens shows the automaton", async () => {
  await open("mission.twtl");
  await window.lenses
    .filter({ hasText: /automaton/i })
    .first()
    .click();
  await expectText(window.panel.locator("h1"), /automaton/i);
  await window.panel.locator("svg").first().waitFor();
});

test("Learn rewrites the deadlines", async () => {
  await open("learn.twtl");
  await window.run("TWTL: Learn Deadlines");
  await expectText(window.lines, /\^\[0, 2\]/);
  await expectText(window.panel.locator("h1"), /fetch/);
});

test("diagnostics and the panel follow the model on disk", async () => {
  const model = path.join(project, "site.ts");
  const original = fs.readFileSync(model, "utf8");
  await open("mission.twtl");
  await window.run("TWTL: Synthesize Plan");
  await window.panel.locator(".summary.yes").waitFor();
  fs.writeFileSync(model, original.replace("Dock Shelf {'duration': 2}", "Dock Shelf {'duration': 7}"));
  await window.warnings.first().waitFor();
  await expectText(window.panel.locator(".summary.no"), /late/);
});

test("names that look like markup stay text in a hover and in the panel", async () => {
  const name = '"<img src=x id=injected>&[link](command:x)"';
  fs.writeFileSync(path.join(project, "markup.twtl"), `model "markup.ts"\nspec odd = [H^1 ${name}]^[0, 3]\n`);
  fs.writeFileSync(
    path.join(project, "markup.ts"),
    `!Ts\ninit: ${name}\ngraph:\n  nodes: {${name}: {prop: ${name}, position: [0, 0]}}\n  edges: [[${name}, ${name}]]\n`,
  );
  await open("markup.twtl");
  for (const column of [7, 20]) {
    const hover = await window.hover(2, column, /<img src=x id=injected>&\[link\]\(command:x\)/);
    assert.equal(
      await hover.locator('#injected, img:not([src^="data:"]), a[data-href^="command:"]').count(),
      0,
    );
  }
  for (const [command, title] of [
    ["TWTL: Synthesize Plan", /plan/i],
    ["TWTL: Show Automaton", /automaton/i],
  ] as const) {
    await window.run(command);
    await expectText(window.panel.locator("h1"), title);
    await window.panel.locator("svg", { hasText: "<img" }).first().waitFor();
    assert.equal(await window.panel.locator("#injected, img, .notice").count(), 0);
  }
});

test("a model is checked as it is typed", async () => {
  await open("site.ts");
  await window.hover(5, 2, /Dock/);
  await window.overwrite(8, 24, "-2");
  await window.hover(8, 25, /model-error/);
});

test("a change of settings reaches the server", async () => {
  await open("mission.twtl");
  await window.lenses.first().waitFor();
  fs.mkdirSync(path.join(workspace, ".vscode"));
  fs.writeFileSync(path.join(workspace, ".vscode/settings.json"), '{ "twtl.codeLens.enable": false }');
  await expectNone(window.lenses);
});
