import * as vscode from "vscode";
import { newMission, newModel } from "./newFiles";
import { pickLog } from "./pickLog";
import type { SpecCommand } from "./protocol";
import type { Server } from "./server";

const SPEC_COMMANDS: SpecCommand[] = [
  "twtl.synthesize",
  "twtl.verify",
  "twtl.probability",
  "twtl.learn",
  "twtl.showAutomaton",
  "twtl.showMap",
  "twtl.compareWith",
  "twtl.generateExamples",
  "twtl.stepExample",
  "twtl.judgeLog",
];

const EXAMPLE_OR_TRACES = /^[ \t]*(accept|reject|traces)[ \t]+[\p{L}_]/mu;

/** The language client registers the server's own commands; these are the ones for menus and keys. */
export function registerCommands(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    ...SPEC_COMMANDS.map((command) =>
      vscode.commands.registerCommand(`${command}AtCursor`, (file: unknown) =>
        runAtCursor(server, command, file),
      ),
    ),
    offerLearningWithExamples(),
    vscode.commands.registerCommand("twtl.newModel", () => newModel(server)),
    vscode.commands.registerCommand("twtl.newMission", () => newMission(server)),
    vscode.commands.registerCommand("twtl.restartServer", () => server.restart().then(() => undefined)),
    vscode.commands.registerCommand("twtl.showLog", () => {
      server.log.show(true);
    }),
  );
}

/** Keeps the context key that the menus' Learn Deadlines depends on. */
function offerLearningWithExamples(): vscode.Disposable {
  let isOffered: boolean | undefined;
  const update = (): void => {
    const document = vscode.window.activeTextEditor?.document;
    const hasExamples = document?.languageId === "twtl" && EXAMPLE_OR_TRACES.test(document.getText());
    if (hasExamples !== isOffered) {
      isOffered = hasExamples;
      void vscode.commands.executeCommand("setContext", "twtl.hasExamples", hasExamples);
    }
  };
  update();
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidOpenTextDocument(update),
    vscode.workspace.onDidChangeTextDocument(update),
  );
}

/** A button in an editor's title passes its `file`, and that editor need not be the active one. */
async function runAtCursor(server: Server, command: SpecCommand, file: unknown): Promise<void> {
  const languages = command === "twtl.showMap" ? ["twtl", "twtl-model"] : ["twtl"];
  const editor = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find(
    (candidate) =>
      candidate !== undefined &&
      languages.includes(candidate.document.languageId) &&
      (!(file instanceof vscode.Uri) || candidate.document.uri.toString() === file.toString()),
  );
  if (editor === undefined) {
    void vscode.window.showInformationMessage(
      `Open a .twtl mission ${languages.length > 1 ? "or a model " : ""}first.`,
    );
    return;
  }
  const log = command === "twtl.judgeLog" ? await pickLog(editor.document.uri) : null;
  if (log === undefined) {
    return;
  }
  const client = await server.runningClient();
  if (client !== undefined) {
    await vscode.commands.executeCommand(command, {
      uri: client.code2ProtocolConverter.asUri(editor.document.uri),
      position: client.code2ProtocolConverter.asPosition(editor.selection.active),
      ...(log && { log: client.code2ProtocolConverter.asUri(log) }),
    });
  }
}
