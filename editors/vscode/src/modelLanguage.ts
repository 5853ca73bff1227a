import * as vscode from "vscode";
import { HEAD_LINES, isModel } from "./modelText";

/** The languages that VS Code picks for the extensions under which models are saved. */
const LOOKALIKES = ["typescript", "yaml", "plaintext"];

/** Switches a document to the model language once its content shows that it is one. */
export function recogniseModels(): vscode.Disposable {
  // A document is switched only once, so that the user can switch it back.
  const switched = new WeakSet<vscode.TextDocument>();
  const consider = (document: vscode.TextDocument): void => {
    if (!LOOKALIKES.includes(document.languageId) || switched.has(document)) {
      return;
    }
    if (isModel(document.getText(new vscode.Range(0, 0, HEAD_LINES, 0)), document.fileName)) {
      switched.add(document);
      void vscode.languages.setTextDocumentLanguage(document, "twtl-model");
    }
  };
  vscode.workspace.textDocuments.forEach(consider);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(consider),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.some((change) => change.range.start.line < HEAD_LINES)) {
        consider(document);
      }
    }),
  );
}
