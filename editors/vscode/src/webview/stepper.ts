// The slider, its buttons and its keys. What a step looks like comes from the server.

import { questionOf, type SpecResult, type StepMessage, type StepView } from "../protocol";
import { element, sentence, signButton } from "./dom";

const PLAY_INTERVAL_MS = 400;

/** A longer run is played in strides. */
const MOST_PLAYED_STEPS = 200;

const HINT = "Step through with the slider, or with ← and →.";

export class Stepper {
  private readonly slider = element("input", "");
  private readonly play = signButton("▶", "Play (Space)", () => {
    this.togglePlay();
  });
  private readonly details = element("div", "details");
  private readonly controls = element(
    "fieldset",
    "",
    signButton("‹", "Previous step (←)", () => {
      this.move(-1);
    }),
    this.play,
    signButton("›", "Next step (→)", () => {
      this.move(1);
    }),
    this.slider,
    signButton("✕", "Stop stepping (Esc)", () => {
      this.jump(null);
    }),
  );
  /** It stays at the top from one result and one step to the next, and so keeps the focus and the pointer. */
  readonly bar = element("div", "stepper bar", this.controls);
  readonly node = element("div", "stepper", this.details);

  private question = "";
  private count = 0;
  private step: number | null = null;
  private isPlaying = false;
  private timer: number | undefined;

  constructor(private readonly ask: (step: number | null) => void) {
    Object.assign(this.slider, { type: "range", min: "0", ariaLabel: "Step" });
    this.bar.hidden = this.node.hidden = true;
    this.controls.disabled = true;
    this.details.ariaLive = "polite";
    this.slider.addEventListener("input", () => {
      this.jump(this.slider.valueAsNumber);
    });
    window.addEventListener("keydown", (event) => {
      this.press(event);
    });
  }

  /** The step is kept if this is the answer to the same question. */
  follow(result: SpecResult, isOutdated: boolean): void {
    const question = JSON.stringify(questionOf(result));
    this.count = result.steps ?? 0;
    this.bar.hidden = this.node.hidden = this.count === 0;
    this.controls.disabled = isOutdated || this.count === 0;
    this.slider.max = String(this.count - 1);
    if (question !== this.question || this.count === 0) {
      this.jump(null);
    } else if (isOutdated) {
      this.setPlaying(false);
    } else {
      this.goTo(this.step);
    }
    this.question = question;
  }

  show({ view, failure }: StepMessage): void {
    this.details.replaceChildren(...describe(view, failure));
    window.clearTimeout(this.timer);
    if (failure !== undefined || view?.step === this.count - 1) {
      this.setPlaying(false);
    } else if (this.isPlaying && view !== null) {
      this.timer = window.setTimeout(() => {
        this.goTo(view.step + Math.ceil(this.count / MOST_PLAYED_STEPS));
      }, PLAY_INTERVAL_MS);
    }
  }

  private press(event: KeyboardEvent): void {
    const hasOwnSpace = event.target instanceof Element && event.target.matches("button, summary");
    if (this.controls.disabled || event.ctrlKey || event.altKey || event.metaKey) {
      return;
    }
    const stride = event.shiftKey ? 10 : 1;
    if (event.key === "ArrowLeft" || event.key === "ArrowRight") {
      this.move(event.key === "ArrowLeft" ? -stride : stride);
    } else if (event.key === "Home" || event.key === "End") {
      this.jump(event.key === "Home" ? 0 : this.count - 1);
    } else if (event.key === "Escape") {
      this.jump(null);
    } else if (event.key === " " && !hasOwnSpace) {
      this.togglePlay();
    } else {
      return;
    }
    event.preventDefault();
  }

  private togglePlay(): void {
    this.setPlaying(!this.isPlaying);
    if (this.isPlaying) {
      this.goTo(this.step === null || this.step === this.count - 1 ? 0 : this.step + 1);
    }
  }

  private setPlaying(isPlaying: boolean): void {
    window.clearTimeout(this.timer);
    this.isPlaying = isPlaying;
    const title = isPlaying ? "Pause (Space)" : "Play (Space)";
    Object.assign(this.play, { title, ariaLabel: title, textContent: isPlaying ? "❚❚" : "▶" });
  }

  private move(steps: number): void {
    this.jump(this.step === null ? 0 : this.step + steps);
  }

  private jump(step: number | null): void {
    this.setPlaying(false);
    this.goTo(step);
  }

  private goTo(step: number | null): void {
    this.step = step === null ? null : Math.max(0, Math.min(step, this.count - 1));
    this.slider.value = String(this.step ?? 0);
    this.ask(this.step);
  }
}

function describe(view: StepView | null, failure: string | undefined): HTMLElement[] {
  if (view === null) {
    return [element("div", "hint", ...sentence(failure ?? HINT))];
  }
  const windows = view.windows.map(({ label, text, left }) =>
    element("span", left < 0 ? "overdue" : "", element("code", "", label), ` ${text}`),
  );
  const remaining = element("div", "remaining", ...sentence(view.remaining));
  return [element("div", "heading", view.heading), remaining, element("div", "windows", ...windows)];
}
