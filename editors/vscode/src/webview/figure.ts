// One picture of a result, with what a step draws over it.

import type { Drawing, Overlay, Picture } from "../protocol";
import { element, sentence, shape } from "./dom";

/** A wide picture shrinks to fit the panel, but only as far as its text stays legible; then it scrolls. */
const LEAST_SCALE = 0.7;
const LEAST_SCALE_FOR_HEIGHT = 0.85;

/** A timeline that would shrink more than this gives way to a narrower one. */
const LEAST_SCALE_WITH_CHOICE = 0.88;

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
  svg { display: block; height: auto; }
  .step, .selection { pointer-events: none; }
  .cursor { fill: #e0a800; fill-opacity: 0.25; stroke: #e0a800; }
  .robot { fill: #ffc400; stroke: var(--vscode-editor-foreground); stroke-width: 2; }
  .closed { fill: var(--vscode-charts-red); fill-opacity: 0.6; }
  .selection { fill: var(--vscode-focusBorder); fill-opacity: 0.25; stroke: var(--vscode-focusBorder); stroke-width: 2; }
  .robot, .selection, .enlarged * { vector-effect: non-scaling-stroke; }
  .enlarged :is(text, circle):not(.robot) { transform-box: fill-box; transform-origin: center; scale: var(--shrink); }
  [data-window] { cursor: pointer; }
  [data-window]:hover { opacity: 0.75; }`;

/** Puts `svg` into `host` in place of the last one. A shadow root keeps its ids and styles to itself. */
export function mount(host: HTMLElement, svg: SVGElement): void {
  const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
  root.replaceChildren(element("style", "", PICTURE_STYLE), svg);
}

function parse({ svg }: Drawing): SVGSVGElement | undefined {
  const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  return root instanceof SVGSVGElement ? root : undefined;
}

export class Figure {
  readonly frame = element("div", "picture");
  readonly caption: HTMLElement;
  readonly node: HTMLElement;
  /** Widest first. */
  protected readonly drawings: SVGSVGElement[];
  private chosen = -1;
  private overlay: Overlay | undefined;

  constructor(picture: Picture, onWindowClick: (index: number) => void) {
    this.caption = element("figcaption", "", ...sentence(picture.title));
    this.node = element("figure", "", this.caption, this.frame);
    this.drawings = [picture, ...(picture.narrower ?? [])].flatMap((drawing) => parse(drawing) ?? []);
    if (this.drawings.length === 0) {
      this.node.append(element("p", "notice", `${picture.title} could not be drawn.`));
    }
    for (const bar of this.drawings.flatMap((svg) => [...svg.querySelectorAll("[data-window]")])) {
      bar.addEventListener("click", () => {
        onWindowClick(Number(bar.getAttribute("data-window")));
      });
    }
  }

  protected get svg(): SVGSVGElement | undefined {
    return this.drawings[this.chosen];
  }

  /** Pixels for each unit of the picture. */
  protected get scale(): number {
    return this.svg?.getScreenCTM()?.a ?? 1;
  }

  /** Fits it to the panel's width. What is higher than `height` scrolls. */
  fit(height: number): void {
    this.frame.style.maxHeight = Number.isFinite(height) ? `${height}px` : "";
    const room = this.node.clientWidth;
    const index = this.drawings.findIndex((it) => it.viewBox.baseVal.width * LEAST_SCALE_WITH_CHOICE <= room);
    const svg = this.choose(index < 0 ? this.drawings.length - 1 : index);
    if (svg !== undefined) {
      const { width, height: natural } = svg.viewBox.baseVal;
      const most = width * Math.max(LEAST_SCALE_FOR_HEIGHT, Math.min((height - 1) / natural, 1));
      svg.style.width = `clamp(${width * LEAST_SCALE}px, 100%, ${most}px)`;
    }
    this.drawOverlay();
  }

  /** Draws a step, and scrolls to its mark. `window` is the index of one that is running. */
  show(overlay: Overlay | undefined, window: number | undefined): void {
    this.overlay = overlay;
    const mark = this.drawOverlay();
    if (mark !== undefined) {
      const bar = window === undefined ? null : this.svg?.querySelector(`[data-window="${window}"]`);
      this.scrollTo(mark, "x");
      this.scrollTo(bar ?? mark, "y");
    }
  }

  protected choose(index: number): SVGSVGElement | undefined {
    const svg = this.drawings[index];
    if (svg !== undefined && index !== this.chosen) {
      mount(this.frame, svg);
      this.chosen = index;
    }
    return svg;
  }

  protected drawOverlay(): SVGElement | undefined {
    const {
      cursor,
      robot,
      closed = [],
    } = [this.overlay, ...(this.overlay?.narrower ?? [])][this.chosen] ?? {};
    let mark: SVGElement | undefined;
    if (cursor) {
      const [x, y, width, height] = cursor;
      mark = shape("rect", { class: "step cursor", x, y, width: Math.max(width, 1), height });
    } else if (robot) {
      mark = shape("circle", { class: "step robot", cx: robot[0], cy: robot[1], r: 7 / this.scale });
    }
    const outlines = closed.map(([x, y, width, height]) => `M${x} ${y}h${width}v${height}h${-width}z`);
    this.svg?.querySelectorAll(".step").forEach((old) => {
      old.remove();
    });
    this.svg?.append(
      closed.length > 0 ? shape("path", { class: "step closed", d: outlines.join("") }) : "",
      mark ?? "",
    );
    return mark;
  }

  /** Brings `target` to the middle of the frame, unless it is in view or cannot be. */
  private scrollTo(target: Element, axis: "x" | "y"): void {
    const [box, frame] = [target.getBoundingClientRect(), this.frame.getBoundingClientRect()];
    const offset = box[axis] - frame[axis];
    const spare = axis === "x" ? this.frame.clientWidth - box.width : this.frame.clientHeight - box.height;
    if (spare > 0 && (offset < 0 || offset > spare)) {
      this.frame[axis === "x" ? "scrollLeft" : "scrollTop"] += offset - spare / 2;
    }
  }
}
