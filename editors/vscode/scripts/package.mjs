// Packages a .vsix.
//
//   --server FILE   bundle this binary instead of building one
//   --target NAME   the platform of that binary, as VS Code names it (default: this machine's)
//   --no-server     a package for every platform, which uses twtl.server.path or PATH
//   --out FILE      where to write it (default: beside package.json)

import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import { bundledPackages, extensionFolder } from "./build.mjs";

const repository = path.resolve(extensionFolder, "../..");
const read = (...parts) => fs.readFileSync(path.join(...parts), "utf8");

/** npm runs scripts in the package's folder; a path on the command line means where the user is. */
const userPath = (file) => path.resolve(process.env.INIT_CWD ?? "", file);

function buildServer() {
  const messages = execFileSync(
    "cargo",
    ["build", "--release", "--locked", "--bin", "twtl-lsp", "--message-format=json-render-diagnostics"],
    { cwd: repository, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"], maxBuffer: Infinity },
  );
  return messages
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).executable)
    .findLast(Boolean);
}

function licences() {
  const own = ["LICENSE-MIT", "LICENSE-APACHE"].map((name) => read(repository, name));
  const bundled = [...bundledPackages].map((folder) => {
    const file = fs.readdirSync(path.join(extensionFolder, folder)).find((name) => /^licen[cs]e/i.test(name));
    return `The bundled package ${path.basename(folder)}:\n\n${read(extensionFolder, folder, file)}`;
  });
  return ["Use twtl-lsp under either of the next two licences.\n", ...own, ...bundled].join("\n----\n\n");
}

/** The walkthrough has the tutorial's pictures, and starts from the first version of each of its files. */
function stageTutorial(folder) {
  const images = path.join(repository, "docs/images");
  for (const name of fs.readdirSync(images).filter((name) => name.startsWith("tutorial-"))) {
    fs.cpSync(path.join(images, name), path.join(folder, "media", name));
  }
  const page = read(repository, "docs/tutorial.md");
  fs.mkdirSync(path.join(folder, "tutorial"));
  for (const [, name, text] of [...page.matchAll(/^```\w+ title="(.+)"\r?\n([^]*?)^```/gm)].reverse()) {
    fs.writeFileSync(path.join(folder, "tutorial", name), text);
  }
}

/** A package's README may show only pictures that are on the web, and ours are not. */
function readme() {
  return read(extensionFolder, "README.md").replace(/^!\[.*\]\(\.\.\/.*\)\s+/gm, "");
}

function stage(folder, server, target) {
  for (const name of ["package.json", "dist", "media", "snippets", "syntaxes"]) {
    fs.cpSync(path.join(extensionFolder, name), path.join(folder, name), { recursive: true });
  }
  stageTutorial(folder);
  fs.writeFileSync(path.join(folder, "README.md"), readme());
  fs.writeFileSync(path.join(folder, "LICENSE.txt"), licences());
  fs.writeFileSync(path.join(folder, ".vscodeignore"), "");
  if (server !== undefined) {
    const copy = path.join(folder, "server", target.startsWith("win32") ? "twtl-lsp.exe" : "twtl-lsp");
    fs.cpSync(server, copy, { dereference: true });
    fs.chmodSync(copy, 0o755);
  }
}

const { values: options } = parseArgs({
  options: {
    server: { type: "string" },
    target: { type: "string" },
    "no-server": { type: "boolean" },
    out: { type: "string" },
  },
});
if (options.target !== undefined && options.server === undefined) {
  process.stderr.write("error: --target needs --server, a binary built for that platform\n");
  process.exit(2);
}

let server, target;
if (!options["no-server"]) {
  server = options.server === undefined ? buildServer() : userPath(options.server);
  target = options.target ?? `${process.platform}-${process.arch}`;
}
const packagePath = userPath(options.out ?? path.join(extensionFolder, `twtl-${target ?? "universal"}.vsix`));
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "twtl-vsix-"));
try {
  stage(folder, server, target);
  await createVSIX({ cwd: folder, packagePath, target, dependencies: false, allowMissingRepository: true });
} finally {
  fs.rmSync(folder, { recursive: true });
}
