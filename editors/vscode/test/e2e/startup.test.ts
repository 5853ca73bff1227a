// Which server is started, how often, and for which files.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { test, type TestContext } from "node:test";
import { EditorWindow, expectText } from "./editorWindow";
import { environment, eventually, type Options, Workbench } from "./workbench";

async function startWorkbench(context: TestContext, options: Options): Promise<Workbench> {
  const workbench = new Workbench(options);
  context.after(() => workbench.stop());
  await workbench.start();
  return workbench;
}

/** Writes a program that runs the server, and returns a function that counts its starts. */
function countingServer(file: string): () => number {
  const log = `${file}.starts`;
  fs.writeFileSync(log, "");
  fs.writeFileSync(file, `#!/bin/sh\necho >> '${log}'\nexec '${environment("TWTL_LSP")}' "$@"\n`, {
    mode: 0o755,
  });
  return () => fs.readFileSync(log, "utf8").length;
}

async function trustWorkspace(window: EditorWindow): Promise<void> {
  await window.run("Workspaces: Manage Workspace Trust");
  await window.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
}

test("a bundled server without its execute bit runs; a workspace's own only once it is trusted", async (context) => {
  const workbench = await startWorkbench(context, {
    vsix: environment("VSIX"),
    workspaceTrust: true,
    settings: { "security.workspace.trust.startupPrompt": "never" },
  });
  const installed = fs.readdirSync(workbench.extensions).find((name) => name.startsWith("twtl-lsp.twtl-"));
  assert.ok(installed);
  const bundled = path.join(workbench.extensions, installed, "server/twtl-lsp");
  fs.accessSync(bundled, fs.constants.X_OK);
  fs.chmodSync(bundled, 0o644);

  const project = workbench.project("project");
  const ownServer = path.join(project, "server");
  const starts = countingServer(ownServer);
  fs.mkdirSync(path.join(project, ".vscode"));
  fs.writeFileSync(
    path.join(project, ".vscode/settings.json"),
    JSON.stringify({ "twtl.server.path": ownServer }),
  );

  const window = new EditorWindow(await workbench.open(project, path.join(project, "infeasible.twtl")));
  await expectText(window.page.locator(".statusbar"), /Restricted Mode/);
  await window.errors.first().waitFor();
  assert.equal(starts(), 0);

  await trustWorkspace(window);
  await eventually(() => {
    assert.equal(starts(), 1);
  });
});

test("the server in a project's .venv takes over once the workspace is trusted", async (context) => {
  const workbench = await startWorkbench(context, {
    vsix: environment("VSIX"),
    workspaceTrust: true,
    settings: { "security.workspace.trust.startupPrompt": "never" },
  });
  const project = workbench.project("project");
  const programs = path.join(project, ".venv/bin");
  fs.mkdirSync(programs, { recursive: true });
  fs.writeFileSync(path.join(programs, "python"), "", { mode: 0o755 });
  const starts = countingServer(path.join(programs, "twtl-lsp"));

  const window = new EditorWindow(await workbench.open(project, path.join(project, "infeasible.twtl")));
  await window.errors.first().waitFor();
  assert.equal(starts(), 0);

  await trustWorkspace(window);
  await eventually(() => {
    assert.equal(starts(), 1);
  });
});

test("with no server it says how to install one; then one from PATH serves two folders", async (context) => {
  const workbench = await startWorkbench(context, { vsix: environment("UNIVERSAL_VSIX") });
  const [one, two] = [workbench.project("one"), workbench.project("two")];
  fs.renameSync(path.join(two, "mission.twtl"), path.join(two, "second.twtl"));
  const workspace = path.join(workbench.root, "both.code-workspace");
  fs.writeFileSync(workspace, JSON.stringify({ folders: [{ path: one }, { path: two }] }));

  const window = new EditorWindow(await workbench.open(workspace, path.join(one, "mission.twtl")));
  await expectText(window.notifications, /not installed.*cargo install/);
  const starts = countingServer(path.join(workbench.bin, "twtl-lsp"));
  await window.page.getByRole("button", { name: "Try Again" }).click();
  await expectText(window.lenses, /slack/);

  await window.openFile(path.join(two, "second.twtl"));
  await window.run("TWTL: Synthesize Plan");
  await expectText(window.panel.locator("header"), /second\.twtl/);
  assert.equal(starts(), 1);

  // A restart registers the server's commands anew.
  await window.run("TWTL: Restart Server");
  await window.run("TWTL: Show Automaton");
  await expectText(window.panel.locator("h1"), /automaton/i);
  assert.equal(starts(), 2);
  assert.deepEqual(await window.notifications.allInnerTexts(), []);
});

test("TypeScript keeps its errors and starts no server; models get none of its errors", async (context) => {
  const workbench = await startWorkbench(context, { vsix: environment("UNIVERSAL_VSIX") });
  const starts = countingServer(path.join(workbench.bin, "twtl-lsp"));
  const project = workbench.project("project");
  const app = path.join(project, "app.ts");
  const window = new EditorWindow(await workbench.open(project, app));
  await expectText(window.status("problems"), /^\s*1\s/);
  await expectText(window.status("editor.mode"), /TypeScript/);
  assert.equal(starts(), 0);

  // Several, because only now and then is TypeScript's check under way when a file is switched.
  for (let copy = 0; copy < 8; copy++) {
    const model = path.join(project, `site${copy}.ts`);
    fs.copyFileSync(path.join(project, "site.ts"), model);
    await window.openFile(model);
    await expectText(window.status("editor.mode"), /TWTL Model/);
  }

  // Once TypeScript has reported a newer mistake, it has said all that it will about the models.
  await window.openFile(app);
  await window.overwrite(3, 1, "unknown;");
  await expectText(window.status("problems"), /^\s*2\s/);
  assert.equal(starts(), 1);
});
