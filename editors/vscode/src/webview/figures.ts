// The pictures of a result. They share the panel's height, so that a step shows in all of them at once.

import { type PanelEvent, type PlaceMessage, questionOf, type SpecResult, type StepView } from "../protocol";
import { Figure } from "./figure";
import { MapFigure, type Viewport } from "./mapFigure";

/** A map gets this height even if the page must scroll for it. */
const LEAST_MAP_HEIGHT = 170;

/** While stepping, a timeline leaves this much to the map and the two captions, but keeps half. */
const ROOM_FOR_MAP = 290;

const GAP = 8;

export class Figures {
  private figures: Figure[] = [];
  private question = "";
  private isStepping = false;

  /** The stepper's `bar` covers the top of the panel, and its `node` stands right above the pictures. */
  constructor(
    private readonly stepper: { bar: HTMLElement; node: HTMLElement },
    private readonly send: (event: PanelEvent) => void,
  ) {
    window.addEventListener("resize", () => {
      this.fit();
    });
  }

  /** `insert` puts the pictures into the page. A map stays zoomed if this answers the same question. */
  replace(result: SpecResult, insert: (nodes: HTMLElement[]) => void): void {
    const question = JSON.stringify(questionOf(result));
    const viewportOf = (figure: Figure): Viewport | undefined =>
      figure instanceof MapFigure && question === this.question ? figure.viewport : undefined;
    const viewport = this.figures.map(viewportOf).find(Boolean);
    const scrolled = question === this.question ? window.scrollY : 0;
    this.question = question;
    this.figures = result.pictures.map((picture, index) => {
      if (picture.ground !== undefined) {
        return new MapFigure(picture, picture.ground, {
          point: (span) => {
            this.send({ kind: "point", picture: index, span });
          },
          pick: (span) => {
            this.send({ kind: "pick", picture: index, span });
          },
        });
      }
      return new Figure(picture, (window) => {
        this.send({ kind: "reveal", range: result.windows[window]?.range ?? result.range });
      });
    });
    insert(this.figures.map((figure) => figure.node));
    this.fit();
    window.scrollTo(0, scrolled);
    for (const figure of this.figures) {
      if (figure instanceof MapFigure && viewport !== undefined) {
        figure.viewport = viewport;
      }
    }
  }

  showStep(view: StepView | null): void {
    if (this.isStepping !== (view !== null)) {
      this.isStepping = view !== null;
      this.fit();
    }
    const running = view?.windows[0]?.window;
    this.figures.forEach((figure, index) => {
      figure.show(view?.pictures[index], running === undefined ? undefined : running - 1);
    });
    const last = this.figures.at(-1);
    if (view !== null && last !== undefined) {
      const below = last.frame.getBoundingClientRect().bottom + GAP - window.innerHeight;
      window.scrollBy(0, Math.min(Math.max(below, 0), this.roomAboveStep));
    }
  }

  showPlace({ picture, place }: PlaceMessage): void {
    const figure = this.figures[picture];
    if (figure instanceof MapFigure) {
      figure.showPlace(place);
    }
  }

  /** How far the page can scroll on before the bar covers the text of the step. */
  private get roomAboveStep(): number {
    return this.stepper.node.getBoundingClientRect().top - this.stepper.bar.offsetHeight;
  }

  private fit(): void {
    const height = window.innerHeight - GAP;
    const isShared = this.isStepping && this.figures.some((figure) => figure instanceof MapFigure);
    const shared = height - this.stepper.bar.offsetHeight - this.stepper.node.offsetHeight;
    for (const figure of this.figures) {
      if (figure instanceof MapFigure) {
        // While stepping, the verdict may scroll out of view.
        const start = this.isStepping ? this.roomAboveStep : -window.scrollY;
        const room = height - (figure.frame.getBoundingClientRect().top - start);
        figure.fit(Math.max(room, this.isStepping ? LEAST_MAP_HEIGHT / 3 : LEAST_MAP_HEIGHT));
      } else {
        figure.fit(isShared ? Math.max(shared - ROOM_FOR_MAP, shared / 2) : Infinity);
      }
    }
  }
}
