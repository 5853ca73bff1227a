import * as vscode from "vscode";
import type { MessageActionItem, ShowMessageRequestParams } from "vscode-languageclient";

/** The server's question as a list, where the library would show a notification with a button each. */
export async function choose({
  message,
  actions = [],
}: ShowMessageRequestParams): Promise<MessageActionItem | null> {
  const items = actions.map((action) => ({ label: action.title, action }));
  const picked = await vscode.window.showQuickPick(items, { title: message });
  return picked?.action ?? null;
}
