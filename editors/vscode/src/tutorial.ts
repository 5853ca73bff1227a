// The walkthrough, and the files that it starts from.

import * as fs from "node:fs";
import * as path from "node:path";
import * as vscode from "vscode";
import { messageOf, withoutLinks } from "./errors";

export function registerTutorial({ extension, extensionPath }: vscode.ExtensionContext): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.commands.registerCommand("twtl.getStarted", () =>
      vscode.commands.executeCommand("workbench.action.openWalkthrough", `${extension.id}#tutorial`),
    ),
    vscode.commands.registerCommand("twtl.newTutorial", () =>
      createFiles(path.join(extensionPath, "tutorial")),
    ),
  );
}

/** Copies `source` to a folder `tutorial`. Files that are there already stay as they are. */
async function createFiles(source: string): Promise<void> {
  const options = { title: "Where to put the tutorial", canSelectFolders: true, canSelectFiles: false };
  const parent =
    vscode.workspace.workspaceFolders?.[0]?.uri ?? (await vscode.window.showOpenDialog(options))?.[0];
  if (parent === undefined) {
    return;
  }
  const folder = path.join(parent.fsPath, "tutorial");
  try {
    await fs.promises.cp(source, folder, { recursive: true, force: false });
  } catch (error) {
    void vscode.window.showErrorMessage(withoutLinks(`${folder} was not created: ${messageOf(error)}`));
    return;
  }
  // Beside the walkthrough, which stays in view.
  let viewColumn = vscode.ViewColumn.Beside;
  for (const name of ["mission.twtl", "floor.ts"]) {
    const file = vscode.Uri.file(path.join(folder, name));
    viewColumn =
      (await vscode.window.showTextDocument(file, { preview: false, viewColumn })).viewColumn ?? viewColumn;
  }
}
