// Says what the pointer is on in a map, and writes a place that was clicked or dragged into the mission.

import * as path from "node:path";
import * as vscode from "vscode";
import { type Place, type PlaceMessage, questionOf, type Span, type SpecResult } from "./protocol";
import type { Server } from "./server";

type Use = { kind: "label"; label: string } | { kind: "start" } | { kind: "copy" };
type Choice = vscode.QuickPickItem & { use: Use };

const MODEL_LINE = /^[ \t]*model[ \t]+"([^"\n]+)"/m;

export class Places {
  private next: [result: SpecResult, picture: number, span: Span] | undefined;
  private isFetching = false;

  constructor(
    private readonly server: Server,
    private readonly post: (message: PlaceMessage) => void,
  ) {}

  /** While the pointer moves only one request is under way, and the points in between are skipped. */
  async point(result: SpecResult, picture: number, span: Span | undefined): Promise<void> {
    this.next = span && [result, picture, span];
    while (!this.isFetching && this.next !== undefined) {
      const wanted = this.next;
      this.next = undefined;
      this.isFetching = true;
      const place = await this.fetch(...wanted);
      this.isFetching = false;
      this.post({ picture: wanted[1], place });
    }
  }

  async pick(result: SpecResult, picture: number, span: Span): Promise<void> {
    const place = await this.fetch(result, picture, span);
    if (place === null || place.states === 0) {
      return;
    }
    const source = vscode.Uri.parse(result.uri);
    const mission = result.isMission === false ? openMissionOn(source) : source;
    const use = await askForUse(place, mission);
    if (use?.kind === "copy") {
      await vscode.env.clipboard.writeText(place.text);
    } else if (use !== undefined && mission !== undefined) {
      // The server edits only open files, and the user should see the new line.
      const editor = vscode.window.visibleTextEditors.find(
        ({ document }) => document.uri.toString() === mission.toString(),
      );
      await vscode.window.showTextDocument(mission, {
        viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
      });
      const label = use.kind === "label" ? use.label : undefined;
      await vscode.commands.executeCommand("twtl.writePlace", {
        uri: mission.toString(),
        place: place.text,
        label,
      });
    }
  }

  /** A failure needs no message here: the panel already says why its result is out of date. */
  private async fetch(result: SpecResult, picture: number, span: Span): Promise<Place | null> {
    const client = await this.server.client();
    const params = { ...questionOf(result), picture, ...span };
    return (await client?.sendRequest<Place | null>("twtl/place", params).catch(() => null)) ?? null;
  }
}

/** An open mission that uses `model`, by preference one that is in view. */
function openMissionOn(model: vscode.Uri): vscode.Uri | undefined {
  const visible = vscode.window.visibleTextEditors.map(({ document }) => document);
  return [...visible, ...vscode.workspace.textDocuments].find((document) => {
    const named = document.languageId === "twtl" ? MODEL_LINE.exec(document.getText())?.[1] : undefined;
    return named !== undefined && path.resolve(path.dirname(document.uri.fsPath), named) === model.fsPath;
  })?.uri;
}

function askForUse(place: Place, mission: vscode.Uri | undefined): Promise<Use | undefined> {
  const labelled = (label: string): Choice => ({ label: `Label it ${label}`, use: { kind: "label", label } });
  const start: Choice[] = place.single ? [{ label: "Start here", use: { kind: "start" } }] : [];
  const copy: Choice = { label: "Copy the place", use: { kind: "copy" } };
  // What is typed comes first, so that Enter never takes a label that only resembles it.
  const choices = (typed: string): Choice[] => {
    const names =
      typed === "" ? place.suggestions : [typed, ...place.suggestions.filter((it) => it !== typed)];
    const [first, rest] = typed === "" ? [start, [copy]] : [[], [...start, copy]];
    return mission === undefined ? [copy] : [...first, ...names.map(labelled), ...rest];
  };
  const picker = vscode.window.createQuickPick<Choice>();
  picker.title = mission ? `Write ${place.text} into ${path.posix.basename(mission.path)}` : place.text;
  picker.placeholder = mission
    ? "Type the name of a label, or choose below"
    : "Open a mission that uses this model to write the place into it";
  picker.items = choices("");
  picker.onDidChangeValue((typed) => {
    picker.items = choices(typed.trim());
    picker.activeItems = picker.items.slice(0, 1);
  });
  picker.show();
  return new Promise((resolve) => {
    picker.onDidAccept(() => {
      // Enter can come before the list has caught up with the typing.
      const typed = picker.value.trim();
      resolve((picker.selectedItems[0] ?? (typed === "" ? undefined : choices(typed)[0]))?.use);
      picker.hide();
    });
    picker.onDidHide(() => {
      resolve(undefined);
      picker.dispose();
    });
  });
}
