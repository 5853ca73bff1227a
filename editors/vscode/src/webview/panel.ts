// Runs inside the results panel. User text enters the page only as text nodes.

import type { Range } from "vscode-languageclient";
import type { ExportFormat, PanelEvent, PanelMessage, PanelState, SpecResult, Warning } from "../protocol";
import { element, sentence } from "./dom";
import { Figures } from "./figures";
import { Stepper } from "./stepper";

const MARKS = { yes: "✓", doubtful: "✓?", neutral: "i", no: "✗", undecided: "?", error: "!" };

const host = acquireVsCodeApi();
const stepper = new Stepper((step) => {
  send({ kind: "step", step });
});
const figures = new Figures(stepper, send);
const above = element("div", "");
const below = element("div", "");
let textIsOpen = false;

function send(event: PanelEvent): void {
  host.postMessage(event);
}

function sourceLink(label: string, range: Range, uri?: string): HTMLElement {
  const link = element("button", "link", label);
  link.title = "Show in the source";
  link.addEventListener("click", () => {
    send({ kind: "reveal", range, uri });
  });
  return link;
}

function warning({ message, place, location }: Warning): HTMLElement {
  const where = location === null ? place : sourceLink(place, location.range, location.uri);
  return element("p", "warning", element("span", "mark", "⚠"), where, ": ", ...sentence(message));
}

function saveButton(format: ExportFormat, isOutdated: boolean): HTMLElement {
  const button = element("button", "save", `Save ${format.toUpperCase()}`);
  button.disabled = isOutdated;
  button.addEventListener("click", () => {
    send({ kind: "save", format });
  });
  return button;
}

function insertButton({ word, title }: { word: string; title: string }, isOutdated: boolean): HTMLElement {
  const button = element("button", "save", "Insert ", element("code", "", title));
  button.disabled = isOutdated;
  button.addEventListener("click", () => {
    send({ kind: "insert", word });
  });
  return element("p", "", button);
}

function plainText({ text, pictures, remarks = [] }: SpecResult): HTMLElement | string {
  const block = element("pre", "", ...sentence(text));
  if (pictures.length === 0 && remarks.length === 0) {
    // Its first line repeats the summary.
    return text.trim().includes("\n") ? block : "";
  }
  const details = element("details", "", element("summary", "", "As text"), block);
  details.open = textIsOpen;
  details.addEventListener("toggle", () => (textIsOpen = details.open));
  return details;
}

function render({ result, fileName, outdated }: PanelState): void {
  const header = element(
    "header",
    "",
    element("h1", "", result.title),
    sourceLink(`${fileName}:${result.range.start.line + 1}`, result.range),
    element("span", "saves", ...(result.exports ?? []).map((it) => saveButton(it, outdated !== undefined))),
  );
  const section = (...children: (HTMLElement | string)[]): HTMLElement =>
    element("section", outdated === undefined ? "" : "outdated", ...children);
  const warnings = result.warnings ?? [];
  const tone = result.tone ?? result.status;
  const verdict = section(
    element("p", `summary ${tone}`, element("span", "mark", MARKS[tone]), ...sentence(result.summary)),
    ...warnings.map(warning),
    ...(result.remarks ?? []).map((remark) => element("p", "remark", ...sentence(remark))),
    ...(result.words ?? []).map((found) => insertButton(found, outdated !== undefined)),
  );
  const notices =
    outdated === undefined ? [] : [element("p", "notice", ...sentence(`Out of date: ${outdated}`))];
  above.replaceChildren(header, ...notices, verdict);
  stepper.follow(result, outdated !== undefined);
  figures.replace(result, (nodes) => {
    below.replaceChildren(section(...nodes, plainText(result)));
  });
}

window.addEventListener("message", ({ data }: MessageEvent<PanelMessage>) => {
  if ("view" in data) {
    stepper.show(data);
    figures.showStep(data.view);
  } else if ("place" in data) {
    figures.showPlace(data);
  } else {
    render(data);
  }
});
document.querySelector("main")?.append(stepper.bar, above, stepper.node, below);
send({ kind: "ready" });
