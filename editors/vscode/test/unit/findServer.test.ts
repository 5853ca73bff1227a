import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { findServer, type Places } from "../../src/findServer";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "twtl-find-"));
after(() => {
  fs.rmSync(root, { recursive: true });
});

function program(folder: string, mode = 0o755): string {
  const file = path.join(root, folder, "twtl-lsp");
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, "", { mode });
  return file;
}

const onPath = program("bin");
const bundled = program("extension/server");
const inWorkspace = program("workspace/tools");

function find(places: Partial<Places>): string {
  return findServer({
    setting: "",
    extensionFolder: path.join(root, "extension"),
    trustedFolder: path.join(root, "workspace"),
    searchPath: path.dirname(onPath),
    ...places,
  });
}

test("the setting comes first, then the bundled server, then PATH", () => {
  assert.equal(find({ setting: inWorkspace }), inWorkspace);
  assert.equal(find({}), bundled);
  assert.equal(find({ extensionFolder: root }), onPath);
});

test("with no server anywhere, the error says how to install one", () => {
  assert.throws(() => find({ extensionFolder: root, searchPath: "" }), /cargo install/);
});

test("a wrong setting is an error, not a reason to run another server", () => {
  for (const setting of [path.join(root, "missing"), root, program("plain", 0o644)]) {
    assert.throws(() => find({ setting }), /twtl\.server\.path is ".*", which is not a program/);
  }
});

test("a bare name in the setting is looked up on PATH", () => {
  assert.equal(find({ setting: "twtl-lsp" }), onPath);
});

test("the setting may start at the home folder", () => {
  assert.equal(
    fs.realpathSync(find({ setting: `~/${path.relative(os.homedir(), onPath)}` })),
    fs.realpathSync(onPath),
  );
});

test("a path into the workspace works only when the workspace is trusted", () => {
  for (const setting of ["tools/twtl-lsp", "${workspaceFolder}/tools/twtl-lsp"]) {
    assert.equal(find({ setting }), inWorkspace);
    assert.throws(() => find({ setting, trustedFolder: undefined }), /not a program/);
  }
});

test("a project's .venv comes before the bundled server, if it is trusted and has its Python", () => {
  const [installed, trustedFolder] = [program("lab/.venv/bin"), path.join(root, "lab")];
  const python = path.join(path.dirname(installed), "python");
  fs.symlinkSync(path.join(root, "python3"), python);
  assert.equal(find({ trustedFolder }), bundled);
  fs.writeFileSync(path.join(root, "python3"), "", { mode: 0o755 });
  assert.equal(find({ trustedFolder }), installed);
  assert.equal(find({ trustedFolder: undefined }), bundled);
  assert.equal(find({ trustedFolder, setting: onPath }), onPath);
});

test("relative entries of PATH are not searched", () => {
  const searchPath = path.relative(process.cwd(), path.dirname(onPath));
  assert.throws(() => find({ extensionFolder: root, searchPath }), /not installed/);
});

test("a bundled server gets its execute bit back", () => {
  const file = program("unzipped/server", 0o644);
  assert.equal(find({ extensionFolder: path.join(root, "unzipped") }), file);
  assert.equal(fs.statSync(file).mode & 0o111, 0o111);
});
