import * as vscode from "vscode";

type Suggestions = vscode.CompletionItem[] | vscode.CompletionList | null | undefined;

/**
 * VS Code matches regardless of case, so Enter after a new proposition `A` would accept the snippet `avoid`.
 * Offering the capital itself puts it first, and Enter, which then has nothing to change, starts a new line.
 */
export function withTypedCapital(
  suggestions: Suggestions,
  document: vscode.TextDocument,
  position: vscode.Position,
): Suggestions {
  const word = document.getWordRangeAtPosition(position);
  const capital = word && /^\p{Lu}/u.exec(document.getText(word))?.[0];
  if (capital === undefined) {
    return suggestions;
  }
  const list = Array.isArray(suggestions) ? new vscode.CompletionList(suggestions) : suggestions;
  const items = list?.items ?? [];
  if (items.some(({ label }) => (typeof label === "string" ? label : label.label).startsWith(capital))) {
    return suggestions;
  }
  const typed = new vscode.CompletionItem(document.getText(word), vscode.CompletionItemKind.Text);
  typed.sortText = " ";
  // Incomplete, so that the entry follows the word as it grows.
  return new vscode.CompletionList([typed, ...items], true);
}
