import * as vscode from "vscode";
import { registerCommands } from "./commands";
import { recogniseModels } from "./modelLanguage";
import { ResultsPanel } from "./resultsPanel";
import { LANGUAGES, Server } from "./server";
import { registerTutorial } from "./tutorial";

let active: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context.extensionPath);
  active = server;

  // Any TypeScript file activates the extension, in case it is a model. Only our own files start the server.
  const startFor = (document: vscode.TextDocument): void => {
    if (LANGUAGES.includes(document.languageId)) {
      void server.client();
    }
  };
  context.subscriptions.push(
    server.log,
    new ResultsPanel(server, context.extensionUri),
    registerCommands(server),
    registerTutorial(context),
    recogniseModels(server.onModel),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidChangeConfiguration((change) => server.applySettings(change)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.applySetup()),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  await active?.stop();
}
