// Real VS Code (code-server) in headless Chromium, with a packaged extension and a copy of the fixtures.
// tests/editors/run installs the tools and sets the environment variables read here.

import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, type Page } from "playwright-core";

/** Generous, because the machine may be busy: a passing test never waits this long. */
const TIMEOUT_MS = 120_000;

const QUIET_SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoUpdate": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "json.schemaDownload.enable": false,
  "typescript.disableAutomaticTypeAcquisition": true,
  "npm.fetchOnlinePackageInfo": false,
  "chat.disableAIFeatures": true,
  "remote.autoForwardPorts": false,
  "git.enabled": false,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "workbench.colorTheme": "Default Dark Modern",
  "editor.minimap.enabled": false,
};

export function environment(name: string): string {
  const value = process.env[name];
  assert.ok(value, `${name} is not set: run these tests through tests/editors/run`);
  return value;
}

/** Retries `check` until it stops throwing. */
export async function eventually(check: () => Promise<void> | void, timeout = TIMEOUT_MS): Promise<void> {
  const deadline = Date.now() + timeout;
  for (;;) {
    try {
      await check();
      return;
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await sleep(200);
    }
  }
}

export interface Options {
  vsix: string;
  settings?: object;
  /** Ask whether to trust the workspace, as VS Code does by default. */
  workspaceTrust?: boolean;
}

export class Workbench {
  readonly root = fs.mkdtempSync(path.join(os.tmpdir(), "twtl-vscode-"));
  /** A folder on the editor's PATH, where no other twtl-lsp is. */
  readonly bin = path.join(this.root, "bin");
  readonly extensions = path.join(this.root, "extensions");
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  private address = "";

  constructor(private readonly options: Options) {}

  async start(): Promise<void> {
    const tools = environment("CODE_SERVER");
    const node = path.join(tools, "bin/node");
    const data = path.join(this.root, "data");
    const command = [path.join(tools, "package/out/node/entry.js")];
    command.push("--user-data-dir", data, "--extensions-dir", this.extensions);
    const otherFolders = (process.env.PATH ?? "")
      .split(path.delimiter)
      .filter((folder) => !fs.existsSync(path.join(folder, "twtl-lsp")));
    const searchPath = [this.bin, ...otherFolders].join(path.delimiter);
    const env = { HOME: this.root, SHELL: "/bin/sh", PATH: searchPath, EXTENSIONS_GALLERY: "{}" };
    // VS Code takes the extensions' PATH from a login shell.
    fs.writeFileSync(path.join(this.root, ".profile"), `PATH='${searchPath}'\n`);

    fs.mkdirSync(this.bin);
    fs.mkdirSync(path.join(data, "User"), { recursive: true });
    const settings = { ...QUIET_SETTINGS, ...this.options.settings };
    fs.writeFileSync(path.join(data, "User/settings.json"), JSON.stringify(settings));
    execFileSync(node, [...command, "--install-extension", this.options.vsix], { env, stdio: "pipe" });

    command.push("--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-telemetry", "--disable-proxy");
    command.push("--disable-update-check", "--disable-getting-started-override");
    if (this.options.workspaceTrust !== true) {
      command.push("--disable-workspace-trust");
    }
    // Its own process group, so that the extension hosts can be stopped with it.
    this.server = spawn(node, command, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    process.once("SIGINT", () => void this.stop().finally(() => process.exit(130)));
    let log = "";
    this.server.stdout?.on("data", (chunk: Buffer) => (log += chunk.toString()));
    await eventually(() => {
      this.address = /listening on http:\/\/([\d.:]+)/.exec(log)?.[1] ?? assert.fail(`not started: ${log}`);
    });

    this.browser = await chromium.launch({
      executablePath: environment("CHROMIUM"),
      args: [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid !== undefined && this.server.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }

  /** A new copy of the fixtures. */
  project(name: string): string {
    const folder = path.join(this.root, name);
    fs.cpSync(path.join(__dirname, "../../../../tests/editors/fixtures"), folder, { recursive: true });
    return folder;
  }

  /** Opens a window on a folder or a `.code-workspace`, showing `file`. */
  async open(workspace: string, file: string): Promise<Page> {
    assert.ok(this.browser);
    const page = await this.browser.newPage({ viewport: { width: 1400, height: 800 } });
    page.setDefaultTimeout(TIMEOUT_MS);
    const query = new URLSearchParams({
      [workspace.endsWith(".code-workspace") ? "workspace" : "folder"]: workspace,
      payload: JSON.stringify([["openFile", `vscode-remote://${this.address}${file}`]]),
    });
    await page.goto(`http://${this.address}/?${query.toString()}`);
    await page.locator(".editor-instance .view-line").first().waitFor();
    return page;
  }
}
