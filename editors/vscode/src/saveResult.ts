// Saves a result as a file. The server supplies the text, so that it is what the command line prints.

import * as vscode from "vscode";
import { messageOf, withoutLinks } from "./errors";
import { type ExportFormat, type ExportParams, questionOf, type SpecResult } from "./protocol";
import type { Server } from "./server";

export async function saveResult(server: Server, result: SpecResult, format: ExportFormat): Promise<void> {
  const client = await server.runningClient();
  if (client === undefined) {
    return;
  }
  const params: ExportParams = { ...questionOf(result), format };
  try {
    // Asked first, so that the file holds what the panel showed at the click.
    const { text } = await client.sendRequest<{ text: string }>("twtl/export", params);
    const defaultUri = besideMission(result, format);
    const target = await vscode.window.showSaveDialog({
      title: `Save as ${format.toUpperCase()}`,
      filters: { [format.toUpperCase()]: [format] },
      ...(defaultUri && { defaultUri }),
    });
    if (target !== undefined) {
      await vscode.workspace.fs.writeFile(target, new TextEncoder().encode(text));
    }
  } catch (error) {
    void vscode.window.showErrorMessage(withoutLinks(`The result was not saved: ${messageOf(error)}`));
  }
}

function besideMission({ uri, spec }: SpecResult, format: ExportFormat): vscode.Uri | undefined {
  const mission = vscode.Uri.parse(uri);
  const folder =
    mission.scheme === "file"
      ? vscode.Uri.joinPath(mission, "..")
      : vscode.workspace.workspaceFolders?.[0]?.uri;
  return folder && vscode.Uri.joinPath(folder, `${spec ?? "map"}.${format}`);
}
