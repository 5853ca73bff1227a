// New Model and New Mission. The server supplies the text, so that every editor starts from the same.

import * as fs from "node:fs";
import * as path from "node:path";
import * as vscode from "vscode";
import { messageOf, withoutLinks } from "./errors";
import { MODEL } from "./modelLanguage";
import type { TemplateParams } from "./protocol";
import type { Server } from "./server";

const FORMS = [
  { label: "Grid", description: "Draw a floor with characters", form: "grid", stem: "floor" },
  { label: "Graph", description: "List places, and the steps between them", form: "graph", stem: "site" },
] as const;

export async function newModel(server: Server): Promise<void> {
  const choice = await vscode.window.showQuickPick(FORMS, { title: "New Model" });
  const file = choice && (await askForPath("New Model", choice.stem, ".ts"));
  if (choice !== undefined && file !== undefined) {
    await create(server, file, { kind: choice.form }, MODEL);
  }
}

export async function newMission(server: Server): Promise<void> {
  const active = vscode.window.activeTextEditor?.document;
  const isModel = active?.languageId === MODEL && active.uri.scheme === "file";
  const file = await askForPath("New Mission", "mission", ".twtl");
  if (file !== undefined) {
    await create(server, file, { kind: "mission", ...(isModel && { model: active.uri.toString() }) }, "twtl");
  }
}

/** A file that does not exist yet, by default beside the active one. */
async function askForPath(title: string, stem: string, extension: string): Promise<string | undefined> {
  const active = vscode.window.activeTextEditor?.document.uri;
  const folder =
    active?.scheme === "file"
      ? path.dirname(active.fsPath)
      : vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  if (folder === undefined) {
    return (await vscode.window.showSaveDialog({ title, filters: { TWTL: [extension.slice(1)] } }))?.fsPath;
  }
  const resolve = (name: string): string =>
    path.resolve(folder, path.extname(name) ? name : name + extension);
  let free = stem;
  for (let number = 2; fs.existsSync(resolve(free)); number++) {
    free = `${stem}${number}`;
  }
  const name = await vscode.window.showInputBox({
    title,
    prompt: withoutLinks(`A name in ${folder}`),
    value: free + extension,
    valueSelection: [0, free.length],
    validateInput: (typed) =>
      fs.existsSync(resolve(typed.trim())) ? "That file exists already." : undefined,
  });
  return name?.trim() ? resolve(name.trim()) : undefined;
}

async function create(
  server: Server,
  file: string,
  wanted: Omit<TemplateParams, "uri">,
  language: string,
): Promise<void> {
  const client = await server.runningClient();
  if (client === undefined) {
    return;
  }
  const uri = vscode.Uri.file(file);
  try {
    const params: TemplateParams = { uri: uri.toString(), ...wanted };
    const { text } = await client.sendRequest<{ text: string }>("twtl/template", params);
    await fs.promises.mkdir(path.dirname(file), { recursive: true });
    await fs.promises.writeFile(file, text, { flag: "wx" });
  } catch (error) {
    void vscode.window.showErrorMessage(withoutLinks(`${file} was not created: ${messageOf(error)}`));
    return;
  }
  const document = await vscode.workspace.openTextDocument(uri);
  await vscode.window.showTextDocument(await vscode.languages.setTextDocumentLanguage(document, language), {
    preview: false,
  });
}
