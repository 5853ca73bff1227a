// Compare with…, and generated examples.

import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, afterEach, before, test } from "node:test";
import { EditorWindow, expectText } from "./editorWindow";
import { environment, Workbench } from "./workbench";

const workbench = new Workbench({ vsix: environment("VSIX") });
const workspace = workbench.project("workspace");
const mission = path.join(workspace, "fetch.twtl");
let window: EditorWindow;

before(async () => {
  fs.writeFileSync(mission, "spec fetch = [H^1 A]^[0, 3] * B\n\nspec other = [B]^[0, 1]\n");
  const settings = ["user.name=Test", "user.email=test@example.com", "commit.gpgsign=false"];
  for (const command of ["init -q", "add fetch.twtl", "commit -qm First"]) {
    execFileSync("git", [...settings.flatMap((it) => ["-c", it]), ...command.split(" ")], { cwd: workspace });
  }
  await workbench.start();
  window = new EditorWindow(await workbench.open(workspace, mission));
  await expectText(window.lenses, /Automaton/);
});
after(() => workbench.stop());
afterEach(() => window.closePanel());

test("Compare With shows a loosened deadline against the last commit, and inserts its word", async () => {
  await window.overwrite(1, 26, "4");
  await window.run("TWTL: Compare With");
  await window.answer(/Compare fetch with[^]*The last commit[^]*other/, "last");
  await expectText(window.panel.locator(".summary"), /weaker: the new version accepts more/);
  await expectText(window.panel.locator("figcaption"), /old version: violated[^]*new version: satisfied/);
  await window.panel.getByRole("button", { name: "Insert accept fetch" }).click();
  await expectText(window.lines, /accept fetch: \{\}\^3 \{A\}\^2 \{B\}/);
  await window.lines.first().click();
  await window.overwrite(1, 26, "3");
  await expectText(window.panel.locator(".summary"), /equivalent/);
});

test("Compare with another spec, and Generate examples, are code actions", async () => {
  await window.codeAction(1, 7, "Compare with");
  await window.answer(/Compare fetch with/, "other");
  await expectText(window.panel.locator(".summary"), /incomparable/);
  await expectText(window.panel.locator("figcaption code"), /other/);
  await window.codeAction(1, 7, "Generate examples");
  await expectText(window.lines, /`H\^1 A` is one step short/);
});

test("an untrusted workspace is not compared with a commit", async (context) => {
  const restricted = new Workbench({
    vsix: environment("VSIX"),
    workspaceTrust: true,
    settings: { "security.workspace.trust.startupPrompt": "never" },
  });
  context.after(() => restricted.stop());
  const project = restricted.project("project");
  const only = path.join(project, "only.twtl");
  fs.writeFileSync(only, "spec only = [A]^[0, 3]\n");
  execFileSync("git", ["init", "-q"], { cwd: project });
  await restricted.start();
  const untrusted = new EditorWindow(await restricted.open(project, only));
  await expectText(untrusted.lenses, /Automaton/);
  await untrusted.run("TWTL: Compare With");
  await expectText(untrusted.notifications, /not trusted/);
});
