// What the server and the results panel exchange, beyond standard LSP.

import type { Location, Range } from "vscode-languageclient";

export type SpecCommand =
  "twtl.synthesize" | "twtl.verify" | "twtl.learn" | "twtl.showAutomaton" | "twtl.showMap";

/** The parameters of the request `twtl/render`, which repeats a command without its side effects. */
export interface RenderParams {
  uri: string;
  /** A map needs none. */
  spec: string | null;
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
  /** What may have been misread on the way to the result. An older server sends none. */
  warnings?: Warning[];
  /** Sentences of `text` that the pictures do not show. */
  remarks?: string[];
  /** The kinds of file that it can be saved as. */
  exports?: ExportFormat[];
}

/** A file's extension. */
export type ExportFormat = "csv" | "json" | "svg" | "dot";

/** The parameters of the request `twtl/export`, which answers with the text of a file. */
export interface ExportParams extends RenderParams {
  format: ExportFormat;
}

export interface Warning {
  code: string;
  message: string;
  /** Such as `site.ts:4:2`. */
  place: string;
  location: Location | null;
}

/** The parameters of the request `twtl/template`, which answers with the text of a new file. */
export interface TemplateParams {
  uri: string;
  kind: "mission" | "grid" | "graph";
  /** The model that a mission should use. Without it the server looks beside `uri`. */
  model?: string;
}

export interface PanelState {
  result: SpecResult;
  fileName: string;
  /** Why the result could not be brought up to date, if so. */
  outdated?: string;
}

export type PanelEvent =
  | { kind: "ready" }
  | { kind: "reveal"; range: Range; uri?: string | undefined }
  | { kind: "save"; format: ExportFormat };
