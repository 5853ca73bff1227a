// Runs inside the results panel. User text enters the page only as text nodes.

import type { Range } from "vscode-languageclient";
import type { ExportFormat, PanelEvent, PanelState, SpecResult, StepMessage, Warning } from "../protocol";
import { element } from "./dom";
import { Stepper } from "./stepper";

const STATUS_MARKS: Record<SpecResult["status"], string> = { yes: "✓", no: "✗", undecided: "?", error: "!" };

/** A wide picture shrinks to fit the panel, but only as far as its text stays legible; then it scrolls. */
const LEAST_SCALE = 0.7;

/** The pictures follow the system's light or dark mode; here they take the editor's colours instead. */
const PICTURE_STYLE = `
  svg .twtl-paper { color: var(--vscode-editor-background); }
  svg .twtl-text { color: var(--vscode-editor-foreground); }
  svg .twtl-muted { color: color-mix(in srgb, var(--vscode-editor-foreground) 75%, var(--vscode-editor-background)); }
  svg .twtl-faint { color: color-mix(in srgb, var(--vscode-editor-foreground) 25%, var(--vscode-editor-background)); }
  svg .twtl-accent { color: var(--vscode-charts-blue); }
  svg .twtl-good { color: var(--vscode-charts-green); }
  svg .twtl-bad { color: var(--vscode-charts-red); }
  svg .twtl-wall { color: color-mix(in srgb, var(--vscode-editor-foreground) 55%, var(--vscode-editor-background)); }
  svg { display: block; max-width: 100%; height: auto; }
  .step { pointer-events: none; }
  .cursor { fill: var(--vscode-charts-yellow); fill-opacity: 0.2; stroke: var(--vscode-charts-yellow); }
  .robot { fill: var(--vscode-charts-yellow); stroke: var(--vscode-editor-foreground); stroke-width: 2; }
  [data-window] { cursor: pointer; }
  [data-window]:hover { opacity: 0.75; }`;

const host = acquireVsCodeApi();
const stepper = new Stepper((step) => {
  send({ kind: "step", step });
});
const above = element("div", "");
const below = element("div", "");
let textIsOpen = false;

function send(event: PanelEvent): void {
  host.postMessage(event);
}

function revealOnClick(node: Element, range: Range, uri?: string): void {
  node.addEventListener("click", () => {
    send({ kind: "reveal", range, uri });
  });
}

function sourceLink(label: string, range: Range, uri?: string): HTMLElement {
  const link = element("button", "link", label);
  link.title = "Show in the source";
  revealOnClick(link, range, uri);
  return link;
}

function warning({ message, place, location }: Warning): HTMLElement {
  const where = location === null ? place : sourceLink(place, location.range, location.uri);
  return element("p", "warning", element("span", "mark", "⚠"), where, `: ${message}`);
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

function figure(picture: SpecResult["pictures"][number], windows: SpecResult["windows"]): HTMLElement {
  const svg = new DOMParser().parseFromString(picture.svg, "image/svg+xml").documentElement;
  if (!(svg instanceof SVGSVGElement)) {
    return element("p", "notice", `${picture.title} could not be drawn.`);
  }
  svg.style.minWidth = `${svg.viewBox.baseVal.width * LEAST_SCALE}px`;
  for (const bar of svg.querySelectorAll("[data-window]")) {
    const target = windows[Number(bar.getAttribute("data-window"))];
    if (target !== undefined) {
      revealOnClick(bar, target.range);
    }
  }
  // A shadow root keeps each picture's ids and styles to itself.
  const frame = element("div", "picture");
  frame.attachShadow({ mode: "open" }).append(element("style", "", PICTURE_STYLE), svg);
  return element("figure", "", element("figcaption", "", picture.title), frame);
}

function plainText({ text, pictures, remarks = [] }: SpecResult): HTMLElement {
  const block = element("pre", "", text);
  if (pictures.length === 0 && remarks.length === 0) {
    return block;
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
  const section = (...children: HTMLElement[]): HTMLElement =>
    element("section", outdated === undefined ? "" : "outdated", ...children);
  const verdict = section(
    element(
      "p",
      `summary ${result.status}`,
      element("span", "mark", STATUS_MARKS[result.status]),
      result.summary,
    ),
    ...(result.remarks ?? []).map((remark) => element("p", "remark", remark)),
    ...(result.words ?? []).map((found) => insertButton(found, outdated !== undefined)),
    ...(result.warnings ?? []).map(warning),
  );
  const notices = outdated === undefined ? [] : [element("p", "notice", `Out of date: ${outdated}`)];
  const figures = result.pictures.map((picture) => figure(picture, result.windows));
  above.replaceChildren(header, ...notices, verdict);
  below.replaceChildren(section(...figures, plainText(result)));
  const drawings = figures.map(
    (it) => it.querySelector(".picture")?.shadowRoot?.querySelector("svg") ?? undefined,
  );
  stepper.follow(result, outdated !== undefined, drawings);
}

window.addEventListener("message", ({ data }: MessageEvent<PanelState | StepMessage>) => {
  if ("view" in data) {
    stepper.show(data);
  } else {
    render(data);
  }
});
document.querySelector("main")?.append(above, stepper.node, below);
send({ kind: "ready" });
