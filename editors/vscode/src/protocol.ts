// What the server and the results panel exchange, beyond standard LSP.

import type { Range } from "vscode-languageclient";

export type SpecCommand = "twtl.synthesize" | "twtl.verify" | "twtl.learn" | "twtl.showAutomaton";

/** The parameters of the request `twtl/render`, which repeats a command without its side effects. */
export interface RenderParams {
  uri: string;
  spec: string;
  command: SpecCommand;
}

/** The parameters of the notification `twtl/result`, and the answer to `twtl/render`. */
export interface SpecResult extends RenderParams {
  title: string;
  summary: string;
  status: "yes" | "no" | "undecided" | "error";
  text: string;
  pictures: { title: string; svg: string }[];
  /** The spec's name. */
  range: Range;
  /** An element of a picture with `data-window="i"` stands for `windows[i]`. */
  windows: { label: string; range: Range }[];
}

export interface PanelState {
  result: SpecResult;
  fileName: string;
  /** Why the result could not be brought up to date, if so. */
  outdated?: string;
}

export type PanelEvent = { kind: "ready" } | { kind: "reveal"; range: Range };
