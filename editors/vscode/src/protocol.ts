// What the server and the results panel exchange, beyond standard LSP.

import type { Location, Position, Range } from "vscode-languageclient";

export type SpecCommand =
  | "twtl.synthesize"
  | "twtl.verify"
  | "twtl.learn"
  | "twtl.showAutomaton"
  | "twtl.showMap"
  | "twtl.compareWith"
  | "twtl.compare"
  | "twtl.generateExamples"
  | "twtl.stepExample"
  | "twtl.judgeLog";

/** The parameters of the request `twtl/render`, which repeats a command without its side effects. */
export interface RenderParams {
  uri: string;
  /** A map needs none. */
  spec: string | null;
  command: SpecCommand;
  /** For `twtl.stepExample`: which of the spec's examples, from 0. */
  example?: number | undefined;
  /** For `twtl.compare`: the other spec. Without it, the last commit. */
  with?: string | undefined;
  /** For `twtl.judgeLog`: the URI of the log. */
  log?: string | undefined;
}

/** What asks for the same result again. */
export function questionOf({ uri, spec, command, example, with: other, log }: RenderParams): RenderParams {
  return { uri, spec, command, example, with: other, log };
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
  /** What a comparison has found, each with the line that `twtl.insertWord` would write. */
  words?: { word: string; title: string }[];
  /** How many steps `twtl/step` can show of it. */
  steps?: number | null;
}

export type Mark = "waiting" | "running" | "finished" | "failed" | "dropped";

/** The answer to the request `twtl/step`, whose parameters are those of `twtl/render` and a `step`. */
export interface StepView {
  step: number;
  heading: string;
  remaining: string;
  marks: { range: Range; mark: Mark }[];
  /** Those that are running. `text` belongs at `position` in the source. */
  windows: { label: string; left: number; text: string; position: Position | null }[];
  /** What to draw over each picture of the result, in the units of its `viewBox`. */
  pictures: {
    cursor: [x: number, y: number, width: number, height: number] | null;
    robot: [x: number, y: number] | null;
  }[];
}

/** Tells the panel which step the source shows, if any. */
export interface StepMessage {
  view: StepView | null;
  failure?: string;
}

/** A file's extension. */
export type ExportFormat = "csv" | "json" | "svg" | "dot" | "hoa";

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
  | { kind: "step"; step: number | null }
  | { kind: "insert"; word: string }
  | { kind: "save"; format: ExportFormat };
