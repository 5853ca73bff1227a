// A map that can be zoomed, panned and pointed at. What lies at a point comes from the server.

import type { Picture, Place, Point, Span } from "../protocol";
import { element, shape, signButton } from "./dom";
import { Figure, mount } from "./figure";

const ZOOM_STEP = 1.5;
const MOST_ZOOM = 40;

/** Beyond this scale, lines, dots and names keep their size, so that zooming uncovers what they hide. */
const LARGEST_SIGNS = 1.6;

/** A press that moves fewer pixels than this is a click. */
const CLICK_PIXELS = 4;

const HINT = "Click or drag to mark a place";
const HELP =
  "Click a place, or drag a box, to give it a label or make it the start. " +
  "Ctrl and the wheel zoom. Scroll, or drag with Shift, to pan.";

/** What the user has zoomed and panned to. */
export interface Viewport {
  zoom: number;
  left: number;
  top: number;
}

export interface Pointer {
  /** Undefined when the pointer has left. */
  point(span: Span | undefined): void;
  pick(span: Span): void;
}

export class MapFigure extends Figure {
  private readonly readout = element("span", "readout", HINT);
  private zoom = 1;
  private height = Infinity;
  private press: { from: Point; x: number; y: number } | undefined;
  private isPanning = false;
  private isPointedAt = false;

  constructor(
    picture: Picture,
    private readonly ground: Point,
    private readonly pointer: Pointer,
  ) {
    super(picture, () => undefined);
    const svg = this.choose(0);
    svg?.setAttribute("viewBox", `0 0 ${ground.join(" ")}`);
    svg?.removeAttribute("height");
    // The picture's title would pop up wherever the pointer rests.
    svg?.querySelector(":scope > title")?.remove();
    const entries = [...(svg?.querySelectorAll("[data-legend]") ?? [])];
    this.node.append(element("div", "legend", ...entries.map(legendEntry)));
    this.node.classList.add("map");
    this.readout.title = HELP;
    const zoomButton = (sign: string, title: string, factor: number): HTMLElement =>
      signButton(sign, title, () => {
        const { x, y, width, height } = this.frame.getBoundingClientRect();
        this.zoomBy(factor, x + width / 2, y + height / 2);
      });
    this.caption.append(
      this.readout,
      zoomButton("−", "Zoom out", 1 / ZOOM_STEP),
      zoomButton("+", "Zoom in", ZOOM_STEP),
      zoomButton("Fit", "Show the whole map", 0),
    );
    this.listen();
  }

  get viewport(): Viewport {
    return { zoom: this.zoom, left: this.frame.scrollLeft, top: this.frame.scrollTop };
  }

  set viewport({ zoom, left, top }: Viewport) {
    this.zoom = zoom;
    this.fit(this.height);
    this.frame.scrollTo(left, top);
  }

  /** Without zoom, the whole map fits the panel's width and `height`. */
  override fit(height: number): void {
    const [width, natural] = this.ground;
    const whole = Math.min(this.node.clientWidth / width, height / natural, 1.25);
    const scale = whole * this.zoom;
    this.height = height;
    this.frame.style.maxHeight = `${height}px`;
    this.frame.style.overflow = this.zoom > 1 ? "auto" : "hidden";
    this.svg?.classList.toggle("enlarged", scale > LARGEST_SIGNS);
    this.svg?.setAttribute("style", `width: ${width * scale}px; --shrink: ${LARGEST_SIGNS / scale}`);
    this.drawOverlay();
  }

  showPlace(found: Place | null): void {
    const place = this.isPointedAt ? found : null;
    this.svg?.querySelector(".selection")?.remove();
    if (place === null) {
      this.readout.replaceChildren(HINT);
      return;
    }
    const [x, y, width, height] = place.area;
    this.svg?.append(shape("rect", { class: "selection", x, y, width, height }));
    const remark = place.states === 0 ? "blocked" : place.labels.join(", ");
    this.readout.replaceChildren(element("code", "", place.text), ` ${remark}`);
  }

  /** The point of the map at `x` and `y` of the page stays there. */
  private zoomBy(factor: number, x: number, y: number): void {
    const [fixedX, fixedY] = this.pointAt(x, y);
    this.zoom = Math.max(1, Math.min(this.zoom * factor, MOST_ZOOM));
    this.fit(this.height);
    const [nowX, nowY] = this.pointAt(x, y);
    this.frame.scrollBy((fixedX - nowX) * this.scale, (fixedY - nowY) * this.scale);
  }

  private pointAt(x: number, y: number): Point {
    const point = new DOMPoint(x, y).matrixTransform(this.svg?.getScreenCTM()?.inverse());
    return [point.x, point.y];
  }

  private spanOf({ clientX, clientY }: PointerEvent): Span {
    const { press } = this;
    const to = this.pointAt(clientX, clientY);
    const isClick = press && Math.hypot(clientX - press.x, clientY - press.y) < CLICK_PIXELS;
    return { from: press?.from ?? to, to: isClick ? press.from : to };
  }

  private listen(): void {
    const { svg } = this;
    svg?.addEventListener("pointerdown", (event) => {
      const { button, clientX: x, clientY: y } = event;
      this.isPanning = button === 1 || (button === 0 && event.shiftKey);
      this.press = button === 0 && !this.isPanning ? { from: this.pointAt(x, y), x, y } : undefined;
      svg.setPointerCapture(event.pointerId);
    });
    svg?.addEventListener("pointermove", (event) => {
      this.isPointedAt = true;
      if (this.isPanning) {
        this.frame.scrollBy(-event.movementX, -event.movementY);
      } else {
        this.pointer.point(this.spanOf(event));
      }
    });
    svg?.addEventListener("pointerup", (event) => {
      if (this.press !== undefined) {
        this.pointer.pick(this.spanOf(event));
      }
    });
    svg?.addEventListener("lostpointercapture", () => {
      this.press = undefined;
      this.isPanning = false;
    });
    svg?.addEventListener("pointerleave", () => {
      this.isPointedAt = false;
      this.showPlace(null);
      this.pointer.point(undefined);
    });
    const zoomByWheel = (event: WheelEvent): void => {
      if (event.ctrlKey || event.metaKey) {
        event.preventDefault();
        this.zoomBy(ZOOM_STEP ** Math.max(-1, Math.min(-event.deltaY / 50, 1)), event.clientX, event.clientY);
      }
    };
    this.frame.addEventListener("wheel", zoomByWheel, { passive: false });
  }
}

/** Takes an entry out of the picture, so that it keeps its size and wraps like other text. */
function legendEntry(group: Element): HTMLElement {
  const [text, ...parts] = group.children;
  const [x, y] = (group.getAttribute("data-legend") ?? "").split(",").map(Number);
  const sign = element("span", "sign");
  group.remove();
  if (x === undefined || y === undefined) {
    return element("span", "note", text?.textContent ?? "");
  }
  const svg = shape("svg", {
    viewBox: `${x - 9} ${y - 9} 18 18`,
    "font-size": 12,
    "font-family": "monospace",
  });
  svg.append(...parts);
  mount(sign, svg);
  return element("span", "", sign, text?.textContent ?? "");
}
