// What the server and the results panel exchange, beyond standard LSP.

import type { Location, Position, Range } from "vscode-languageclient";

export type SpecCommand =
  | "twtl.synthesize"
  | "twtl.verify"
  | "twtl.probability"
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
  /** How to show a `yes` that is no plain pass. */
  tone?: "doubtful" | "neutral" | null;
  text: string;
  pictures: Picture[];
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
  /** False for the map of a model by itself. */
  isMission?: boolean;
}

/** Points and boxes are in the units of a picture's `viewBox`. */
export type Point = [x: number, y: number];
export type Box = [x: number, y: number, width: number, height: number];

export interface Drawing {
  svg: string;
}

export interface Picture extends Drawing {
  title: string;
  /** The same for less room, widest first. */
  narrower?: Drawing[];
  /** Only in a map: its size without the legend, whose entries have the attribute `data-legend`. */
  ground?: Point;
}

/** What a step draws over a picture. */
export interface Overlay {
  cursor: Box | null;
  robot: Point | null;
  /** In a map, the places that a `during` closes on this step. */
  closed?: Box[];
  /** For each narrower drawing. */
  narrower?: Overlay[];
}

/** The corners of a drag, or a point twice. */
export interface Span {
  from: Point;
  to: Point;
}

/** The answer to the request `twtl/place`, whose parameters are those of `twtl/render`, a `picture` and a span. */
export interface Place {
  /** As a mission writes it. */
  text: string;
  area: Box;
  /** How many states it has. A wall has none. */
  states: number;
  /** It is one state, and so can be the start. */
  single: boolean;
  /** Those that it has. */
  labels: string[];
  /** Those that it might be given, first the ones that the spec reads and no state has. */
  suggestions: string[];
}

export type Mark = "waiting" | "running" | "finished" | "failed" | "dropped";

/** The answer to the request `twtl/step`, whose parameters are those of `twtl/render` and a `step`. */
export interface StepView {
  step: number;
  heading: string;
  remaining: string;
  marks: { range: Range; mark: Mark }[];
  /** Those that are running. `text` belongs at `position` in the source. */
  windows: { window: number; label: string; left: number; text: string; position: Position | null }[];
  /** For each picture of the result. */
  pictures: Overlay[];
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

/** Tells the panel what the pointer is on. */
export interface PlaceMessage {
  picture: number;
  place: Place | null;
}

export type PanelMessage = PanelState | StepMessage | PlaceMessage;

export type PanelEvent =
  | { kind: "ready" }
  | { kind: "reveal"; range: Range; uri?: string | undefined }
  | { kind: "step"; step: number | null }
  | { kind: "point"; picture: number; span: Span | undefined }
  | { kind: "pick"; picture: number; span: Span }
  | { kind: "insert"; word: string }
  | { kind: "save"; format: ExportFormat };
