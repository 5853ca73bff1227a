import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";

const SUFFIX = process.platform === "win32" ? ".exe" : "";
const PROGRAM = `twtl-lsp${SUFFIX}`;

export interface Places {
  /** The value of `twtl.server.path`. */
  setting: string;
  extensionFolder: string;
  /** Absent in an untrusted workspace, whose files must never be run. */
  trustedFolder: string | undefined;
  searchPath: string;
}

/**
 * The server to run: the setting, else that of the project's `.venv`, which is the version that its
 * Python code uses, else the bundled one, else the one on PATH. Throws advice if none.
 */
export function findServer(places: Places): string {
  if (places.setting !== "") {
    const configured = fromSetting(places);
    if (configured === undefined) {
      throw new Error(
        `The setting twtl.server.path is "${places.setting}", which is not a program that can be run. ` +
          "Correct the setting or clear it.",
      );
    }
    return configured;
  }
  const found =
    inEnvironment(places.trustedFolder) ??
    bundled(places.extensionFolder) ??
    onPath(PROGRAM, places.searchPath);
  if (found === undefined) {
    throw new Error(
      'The twtl-lsp server is not installed. Run "cargo install --locked --path ." in a clone of twtl-lsp, ' +
        "or set twtl.server.path.",
    );
  }
  return found;
}

function fromSetting({ setting, trustedFolder, searchPath }: Places): string | undefined {
  if (!/[\\/]/.test(setting)) {
    return onPath(setting, searchPath);
  }
  const file = setting.replace(/^~(?=[\\/])/, () => os.homedir()).replace(/^\$\{workspaceFolder\}/, ".");
  if (path.isAbsolute(file)) {
    return runnable(file);
  }
  return trustedFolder === undefined ? undefined : runnable(path.join(trustedFolder, file));
}

function inEnvironment(trustedFolder: string | undefined): string | undefined {
  if (trustedFolder === undefined) {
    return undefined;
  }
  const programs = path.join(trustedFolder, ".venv", process.platform === "win32" ? "Scripts" : "bin");
  // An environment outlives its interpreter, and then the command that pip wrote cannot start.
  return runnable(path.join(programs, "python")) && runnable(path.join(programs, PROGRAM));
}

function bundled(extensionFolder: string): string | undefined {
  const file = path.join(extensionFolder, "server", PROGRAM);
  if (fs.existsSync(file) && runnable(file) === undefined) {
    // A .vsix that was packed or copied on Windows has lost the execute bit.
    fs.chmodSync(file, 0o755);
  }
  return runnable(file);
}

function onPath(program: string, searchPath: string): string | undefined {
  return searchPath
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => runnable(path.join(folder, program)))
    .find((file) => file !== undefined);
}

function runnable(file: string): string | undefined {
  return [file, file + SUFFIX].find((candidate) => {
    try {
      fs.accessSync(candidate, fs.constants.X_OK);
      return fs.statSync(candidate).isFile();
    } catch {
      return false;
    }
  });
}
