import * as vscode from "vscode";
import { HEAD_LINES, isModel } from "./modelText";

export const MODEL = "twtl-model";

/** The languages that VS Code picks for the extensions under which models are saved. */
const LOOKALIKES = ["typescript", "yaml", "plaintext"];

/** Keeps the editor from flickering for ever if TypeScript insists, as it may when checking whole projects. */
const MOST_SWEEPS = 10;

/** Switches a document to the model language once its content shows that it is one, or a mission uses it. */
export function recogniseModels(onUse: vscode.Event<vscode.Uri>): vscode.Disposable {
  const used = new Set<string>();
  // A document is switched only once, so that the user can switch it back.
  const sweeps = new WeakMap<vscode.TextDocument, number>();

  const consider = (document: vscode.TextDocument): void => {
    if (document.languageId === MODEL || sweeps.has(document)) {
      return;
    }
    const looksLikeOne = (): boolean =>
      LOOKALIKES.includes(document.languageId) &&
      isModel(document.getText(new vscode.Range(0, 0, HEAD_LINES, 0)), document.fileName);
    if (used.has(document.uri.toString()) || looksLikeOne()) {
      sweeps.set(document, 0);
      void vscode.languages.setTextDocumentLanguage(document, MODEL);
    }
  };

  // A check that TypeScript began before the switch can report after it, and those errors would stay.
  // It clears a file's errors only when the file stops being TypeScript, so make that happen once more.
  const sweepLateErrors = (document: vscode.TextDocument): void => {
    const count = sweeps.get(document);
    if (document.languageId !== MODEL || count === undefined || count >= MOST_SWEEPS) {
      return;
    }
    if (vscode.languages.getDiagnostics(document.uri).some(({ source }) => source === "ts")) {
      sweeps.set(document, count + 1);
      void vscode.languages.setTextDocumentLanguage(document, "typescript");
      void vscode.languages.setTextDocumentLanguage(document, MODEL);
    }
  };

  vscode.workspace.textDocuments.forEach(consider);
  return vscode.Disposable.from(
    onUse((uri) => {
      used.add(uri.toString());
      vscode.workspace.textDocuments.forEach(consider);
    }),
    vscode.workspace.onDidOpenTextDocument(consider),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.some((change) => change.range.start.line < HEAD_LINES)) {
        consider(document);
      }
    }),
    vscode.languages.onDidChangeDiagnostics(() => {
      vscode.workspace.textDocuments.forEach(sweepLateErrors);
    }),
  );
}
