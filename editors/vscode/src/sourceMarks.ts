// Draws the marks of one step over a mission's text.

import * as vscode from "vscode";
import type { Mark, StepView } from "./protocol";

function tinted(colour: string, line: string): vscode.DecorationRenderOptions {
  return {
    backgroundColor: new vscode.ThemeColor(`twtl.${colour}Background`),
    borderColor: new vscode.ThemeColor(`twtl.${colour}Border`),
    borderStyle: line,
    borderWidth: line === "double" ? "0 0 3px 0" : "0 0 2px 0",
  };
}

/** The underlines differ too, for those who cannot tell the colours apart. */
const STYLES: Record<Mark, vscode.DecorationRenderOptions> = {
  waiting: tinted("waiting", "dotted"),
  running: tinted("running", "dashed"),
  finished: tinted("finished", "solid"),
  failed: tinted("failed", "double"),
  dropped: { opacity: "0.45" },
};

export class SourceMarks implements vscode.Disposable {
  private readonly types = new Map(
    Object.entries(STYLES).map(([mark, style]) => [
      mark,
      vscode.window.createTextEditorDecorationType(style),
    ]),
  );
  private readonly countdown = vscode.window.createTextEditorDecorationType({});
  private shown: { uri: string; view: StepView } | undefined;
  /** An editor loses its decorations when its tab is hidden. */
  private readonly subscription = vscode.window.onDidChangeVisibleTextEditors(() => {
    this.draw();
  });

  dispose(): void {
    vscode.Disposable.from(this.subscription, this.countdown, ...this.types.values()).dispose();
  }

  show(uri: string, view: StepView): void {
    this.shown = { uri: vscode.Uri.parse(uri).toString(), view };
    this.draw();
  }

  clear(): void {
    if (this.shown !== undefined) {
      this.shown = undefined;
      this.draw();
    }
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const view = editor.document.uri.toString() === this.shown?.uri ? this.shown.view : undefined;
      for (const [mark, type] of this.types) {
        const own = (view?.marks ?? []).filter((it) => it.mark === mark);
        editor.setDecorations(
          type,
          own.map(({ range: { start, end } }) => ({
            range: new vscode.Range(start.line, start.character, end.line, end.character),
          })),
        );
      }
      editor.setDecorations(this.countdown, (view?.windows ?? []).flatMap(countdown));
    }
  }
}

function countdown({ position, text, left }: StepView["windows"][number]): vscode.DecorationOptions[] {
  if (position === null) {
    return [];
  }
  // Wrapping ignores such text, so before the end of the line it would push source out of view.
  const end = new vscode.Position(position.line, Number.MAX_SAFE_INTEGER);
  const color = new vscode.ThemeColor(left < 0 ? "twtl.failedBorder" : "twtl.runningBorder");
  const after = { contentText: text, color, fontStyle: "italic", margin: "0 0 0 0.6em" };
  return [{ range: new vscode.Range(end, end), renderOptions: { after } }];
}
