import * as vscode from "vscode";
import type { SpecCommand } from "./protocol";
import type { Server } from "./server";

const SPEC_COMMANDS: SpecCommand[] = ["twtl.synthesize", "twtl.verify", "twtl.learn", "twtl.showAutomaton"];

/** The language client registers the server's own commands; these are the ones for menus and keys. */
export function registerCommands(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    ...SPEC_COMMANDS.map((command) =>
      vscode.commands.registerCommand(`${command}AtCursor`, (file: unknown) =>
        runAtCursor(server, command, file),
      ),
    ),
    vscode.commands.registerCommand("twtl.restartServer", () => server.restart().then(() => undefined)),
    vscode.commands.registerCommand("twtl.showLog", () => {
      server.log.show(true);
    }),
  );
}

/** A button in an editor's title passes its `file`, and that editor need not be the active one. */
async function runAtCursor(server: Server, command: SpecCommand, file: unknown): Promise<void> {
  const editor = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find(
    (candidate) =>
      candidate?.document.languageId === "twtl" &&
      (!(file instanceof vscode.Uri) || candidate.document.uri.toString() === file.toString()),
  );
  if (editor === undefined) {
    void vscode.window.showInformationMessage("Open a .twtl mission first.");
    return;
  }
  const running = await server.client();
  const client = running?.isRunning() ? running : await server.restart();
  if (client !== undefined) {
    await vscode.commands.executeCommand(command, {
      uri: client.code2ProtocolConverter.asUri(editor.document.uri),
      position: client.code2ProtocolConverter.asPosition(editor.selection.active),
    });
  }
}
