import { randomUUID } from "node:crypto";
import * as path from "node:path";
import * as vscode from "vscode";
import type { Range } from "vscode-languageclient";
import { messageOf } from "./errors";
import { Places } from "./places";
import { type PanelEvent, type PanelMessage, type PanelState, questionOf, type SpecResult } from "./protocol";
import { saveResult } from "./saveResult";
import type { Server } from "./server";
import { Steps } from "./steps";

/** A pause in typing of this length refreshes the panel. */
const REFRESH_DELAY_MS = 300;

/** A refresh that takes longer marks the last result as out of date. */
const SLOW_REFRESH_MS = 500;

/** Shows the latest command's result beside the source, and keeps it up to date. */
export class ResultsPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private state: PanelState | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** A result that arrives now may be about the text from before an edit. */
  private hasUnanalysedEdit = false;
  private request: vscode.CancellationTokenSource | undefined;
  private readonly steps: Steps;
  private readonly places: Places;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly extensionUri: vscode.Uri,
  ) {
    const post = (message: PanelMessage): void => void this.panel?.webview.postMessage(message);
    this.steps = new Steps(server, post);
    this.places = new Places(server, post);
    this.subscriptions = vscode.Disposable.from(
      this.steps,
      server.onResult((result) => {
        this.show(result);
      }),
      server.onAnalysed((uri) => {
        this.hasUnanalysedEdit = false;
        // Unless the mission itself is being typed, its model has changed, and there is nothing to wait for.
        if (this.timer === undefined) {
          this.refreshAfter(0, uri);
        }
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0 && this.isSource(document.uri)) {
          this.steps.follow(undefined);
        }
        if (contentChanges.length > 0 && document.languageId.startsWith("twtl")) {
          this.hasUnanalysedEdit = true;
        }
        // The analysis of an edited model may take long, and the panel must not wait for it.
        const isModel = contentChanges.length > 0 && document.languageId === "twtl-model";
        this.refreshAfter(REFRESH_DELAY_MS, (isModel ? this.source : undefined) ?? document.uri);
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
    this.panel?.dispose();
  }

  private get source(): vscode.Uri | undefined {
    return this.state && vscode.Uri.parse(this.state.result.uri);
  }

  private isSource(uri: vscode.Uri): boolean {
    return uri.toString() === this.source?.toString();
  }

  private show(result: SpecResult): void {
    this.cancelRefresh();
    this.panel ??= this.createPanel();
    this.panel.reveal(undefined, true);
    this.update({ result, fileName: path.posix.basename(vscode.Uri.parse(result.uri).path) });
    if (this.hasUnanalysedEdit) {
      void this.refresh();
    }
  }

  private update(state: PanelState): void {
    if (this.panel !== undefined) {
      this.state = state;
      this.panel.title = state.result.title;
      this.steps.follow(state.outdated === undefined ? state.result : undefined);
      void this.panel.webview.postMessage(state);
    }
  }

  private createPanel(): vscode.WebviewPanel {
    const assets = vscode.Uri.joinPath(this.extensionUri, "dist");
    const panel = vscode.window.createWebviewPanel(
      "twtl.results",
      "TWTL",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableFindWidget: true, localResourceRoots: [assets] },
    );
    panel.iconPath = vscode.Uri.joinPath(this.extensionUri, "media/mission.svg");
    panel.webview.html = page(panel.webview, assets);
    panel.webview.onDidReceiveMessage((event: PanelEvent) => {
      if (event.kind === "reveal") {
        void this.reveal(event.range, event.uri);
      } else if (event.kind === "step") {
        void this.steps.goTo(event.step);
      } else if (event.kind === "point" && this.state !== undefined) {
        void this.places.point(this.state.result, event.picture, event.span);
      } else if (event.kind === "pick" && this.state !== undefined) {
        void this.places.pick(this.state.result, event.picture, event.span);
      } else if (event.kind === "insert" && this.state !== undefined) {
        const { uri, spec } = this.state.result;
        void vscode.commands.executeCommand("twtl.insertWord", { uri, spec, word: event.word });
      } else if (event.kind === "save" && this.state !== undefined) {
        void saveResult(this.server, this.state.result, event.format);
      } else if (this.state !== undefined) {
        // The page loads again each time its tab comes back into view.
        this.update(this.state);
      }
    });
    panel.onDidChangeViewState(() => {
      if (!panel.visible) {
        void this.steps.goTo(null);
      }
    });
    panel.onDidDispose(() => {
      this.cancelRefresh();
      this.panel = undefined;
      this.state = undefined;
      this.steps.follow(undefined);
    });
    return panel;
  }

  private refreshAfter(delay: number, uri: vscode.Uri): void {
    if (this.isSource(uri)) {
      this.cancelRefresh();
      this.timer = setTimeout(() => void this.refresh(), delay);
    }
  }

  private cancelRefresh(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.request?.cancel();
    this.request = undefined;
  }

  private async refresh(): Promise<void> {
    this.timer = undefined;
    const state = this.state;
    if (state === undefined) {
      return;
    }
    this.request = new vscode.CancellationTokenSource();
    const { token } = this.request;
    const slow = setTimeout(() => {
      if (!token.isCancellationRequested) {
        this.update({ ...state, outdated: "it is being worked out again" });
      }
    }, SLOW_REFRESH_MS);
    const next = await this.renderAgain(state, token);
    clearTimeout(slow);
    if (!token.isCancellationRequested) {
      this.update(next);
    }
  }

  /** While the mission is half typed the last result stays, marked as out of date. */
  private async renderAgain(state: PanelState, token: vscode.CancellationToken): Promise<PanelState> {
    const params = questionOf(state.result);
    try {
      const client = await this.server.client();
      if (client === undefined) {
        return { ...state, outdated: "the server is not running" };
      }
      const result = await client.sendRequest<SpecResult>("twtl/render", params, token);
      return result.status === "error" && state.result.status !== "error"
        ? { ...state, outdated: result.summary }
        : { result, fileName: state.fileName };
    } catch (error) {
      return { ...state, outdated: messageOf(error) };
    }
  }

  /** In the mission, or in the file `uri` beside it. */
  private async reveal({ start, end }: Range, uri: string | undefined): Promise<void> {
    if (this.source === undefined) {
      return;
    }
    const editor = vscode.window.visibleTextEditors.find(({ document }) => this.isSource(document.uri));
    await vscode.window.showTextDocument(uri === undefined ? this.source : vscode.Uri.parse(uri), {
      viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
      selection: new vscode.Range(start.line, start.character, end.line, end.character),
    });
  }
}

/** The page holds no user text: results reach it as messages, and only its own script may run. */
function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomUUID();
  const asset = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src ${webview.cspSource} 'unsafe-inline'; script-src 'nonce-${nonce}'">
<link rel="stylesheet" href="${asset("panel.css")}">
</head>
<body><main></main><script nonce="${nonce}" src="${asset("panel.js")}"></script></body>
</html>`;
}
