import * as vscode from "vscode";
import type { LanguageClient, StaticFeature } from "vscode-languageclient/node";
import { choose } from "./choices";
import { Client } from "./client";
import { messageOf } from "./errors";
import { findServer } from "./findServer";
import { withTheme } from "./hoverTheme";
import type { SpecResult } from "./protocol";
import { withTypedCapital } from "./suggestions";

export const LANGUAGES = ["twtl", "twtl-model"];

const announceExtensions: StaticFeature = {
  fillClientCapabilities(capabilities) {
    // Trust is no setting, since a workspace could give itself that.
    const untrusted = !vscode.workspace.isTrusted;
    capabilities.experimental = { twtl: { results: true, images: true, models: true, untrusted } };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

function settings(): unknown {
  return vscode.workspace.getConfiguration().get("twtl");
}

function matchTheme(hover: vscode.Hover | null | undefined): typeof hover {
  const { Dark, HighContrast } = vscode.ColorThemeKind;
  const isDark = [Dark, HighContrast].includes(vscode.window.activeColorTheme.kind);
  for (const part of hover?.contents ?? []) {
    if (part instanceof vscode.MarkdownString) {
      part.value = withTheme(part.value, isDark);
    }
  }
  return hover;
}

/** The window's one language server. A second, for another folder, would register its commands again. */
export class Server {
  readonly log = vscode.window.createOutputChannel("TWTL");
  private readonly results = new vscode.EventEmitter<SpecResult>();
  private readonly analysed = new vscode.EventEmitter<vscode.Uri>();
  private readonly models = new vscode.EventEmitter<vscode.Uri>();
  private launch: Promise<LanguageClient | undefined> | undefined;
  /** What `setup` was when the server last started. */
  private startedWith = "";

  readonly onResult = this.results.event;
  /** Fires when a file has been analysed again: after an edit, or a change to a file that it refers to. */
  readonly onAnalysed = this.analysed.event;
  /** Fires when an open mission starts to use a file as its model. */
  readonly onModel = this.models.event;

  constructor(private readonly extensionFolder: string) {}

  /** Starts the server on first use. Undefined if it could not start, which the user has been told. */
  client(): Promise<LanguageClient | undefined> {
    this.launch ??= this.start();
    return this.launch;
  }

  /** As `client`, but a server that has stopped or never started gets another try. */
  async runningClient(): Promise<LanguageClient | undefined> {
    const client = await this.client();
    return client?.isRunning() ? client : this.restart();
  }

  async applySettings(change: vscode.ConfigurationChangeEvent): Promise<void> {
    if (this.launch === undefined) {
      return;
    }
    if (change.affectsConfiguration("twtl.server.path")) {
      await this.applySetup();
    }
    if (change.affectsConfiguration("twtl")) {
      const client = await this.launch;
      await client?.sendNotification("workspace/didChangeConfiguration", { settings: { twtl: settings() } });
    }
  }

  /**
   * Restarts if another server is due, or the workspace has been trusted, which lets the server run Git.
   * Trust also brings in the workspace's settings, so one change may be told twice.
   */
  async applySetup(): Promise<void> {
    this.launch &&= this.launch.then(async (client) => {
      if (this.setup() === this.startedWith) {
        return client;
      }
      await this.dispose(client);
      return this.start();
    });
    await this.launch;
  }

  restart(): Promise<LanguageClient | undefined> {
    this.launch = this.stop().then(() => this.start());
    return this.launch;
  }

  async stop(): Promise<void> {
    await this.dispose(await this.launch);
  }

  private async dispose(client: LanguageClient | undefined): Promise<void> {
    try {
      await client?.dispose();
    } catch (error) {
      this.log.appendLine(`The server did not stop cleanly: ${messageOf(error)}`);
    }
  }

  /** The program that would be started and whether it would be trusted, or why there is none. */
  private setup(): string {
    try {
      return JSON.stringify([this.locate(), vscode.workspace.isTrusted]);
    } catch (error) {
      return messageOf(error);
    }
  }

  private async start(): Promise<LanguageClient | undefined> {
    this.startedWith = this.setup();
    try {
      const client = this.createClient(this.locate());
      await client.start();
      return client;
    } catch (error) {
      void this.reportFailure(messageOf(error));
      return undefined;
    }
  }

  private locate(): string {
    const { workspace } = vscode;
    return findServer({
      setting: (workspace.getConfiguration("twtl").get<string | null>("server.path") ?? "").trim(),
      extensionFolder: this.extensionFolder,
      trustedFolder: workspace.isTrusted ? workspace.workspaceFolders?.[0]?.uri.fsPath : undefined,
      searchPath: process.env.PATH ?? "",
    });
  }

  private createClient(command: string): LanguageClient {
    this.log.appendLine(`Starting ${command}`);
    const client = new Client(
      "twtl",
      "TWTL",
      { command, args: ["--stdio"] },
      {
        documentSelector: LANGUAGES.flatMap((language) => [
          { language, scheme: "file" },
          { language, scheme: "untitled" },
        ]),
        outputChannel: this.log,
        initializationOptions: settings,
        middleware: {
          provideHover: async (document, position, token, next) =>
            matchTheme(await next(document, position, token)),
          provideCompletionItem: async (document, position, context, token, next) =>
            withTypedCapital(await next(document, position, context, token), document, position),
          handleDiagnostics: (uri, diagnostics, next) => {
            next(uri, diagnostics);
            this.analysed.fire(uri);
          },
        },
      },
    );
    client.registerFeature(announceExtensions);
    client.onNotification("twtl/result", (result: SpecResult) => {
      this.results.fire(result);
    });
    client.onRequest("window/showMessageRequest", choose);
    client.onNotification("twtl/model", ({ uri }: { uri: string }) => {
      this.models.fire(client.protocol2CodeConverter.asUri(uri));
    });
    return client;
  }

  private async reportFailure(message: string): Promise<void> {
    this.log.appendLine(message);
    const choice = await vscode.window.showErrorMessage(message, "Open Settings", "Try Again");
    if (choice === "Open Settings") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "twtl.server.path");
    } else if (choice === "Try Again") {
      await this.restart();
    }
  }
}
