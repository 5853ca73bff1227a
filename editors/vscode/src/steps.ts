// Fetches the step that the results panel asks for, and keeps the marks in the source in line with it.

import type * as vscode from "vscode";
import { messageOf } from "./errors";
import { questionOf, type SpecResult, type StepMessage, type StepView } from "./protocol";
import type { Server } from "./server";
import { SourceMarks } from "./sourceMarks";

export class Steps implements vscode.Disposable {
  private readonly marks = new SourceMarks();
  /** Undefined while no result fits the source. */
  private result: SpecResult | undefined;
  private next: number | undefined;
  private isFetching = false;
  /** Counts the times that the marks were taken away. A reply from before then is void. */
  private era = 0;

  constructor(
    private readonly server: Server,
    private readonly post: (message: StepMessage) => void,
  ) {}

  dispose(): void {
    this.marks.dispose();
  }

  /** Takes the marks away. Further steps are of `result`. */
  follow(result: SpecResult | undefined): void {
    this.result = result;
    this.next = undefined;
    this.era += 1;
    this.marks.clear();
    this.post({ view: null });
  }

  /** While a slider is dragged only one request is under way, and the steps in between are skipped. */
  async goTo(step: number | null): Promise<void> {
    if (step === null) {
      this.follow(this.result);
      return;
    }
    this.next = step;
    while (!this.isFetching && this.result !== undefined && this.next !== undefined) {
      const [result, wanted, era] = [this.result, this.next, this.era];
      this.next = undefined;
      this.isFetching = true;
      const message = await this.fetch(result, wanted);
      this.isFetching = false;
      if (era === this.era) {
        if (message.view === null) {
          this.marks.clear();
        } else {
          this.marks.show(result.uri, message.view);
        }
        this.post(message);
      }
    }
  }

  private async fetch(result: SpecResult, step: number): Promise<StepMessage> {
    try {
      const client = await this.server.client();
      return client === undefined
        ? { view: null, failure: "The server is not running." }
        : { view: await client.sendRequest<StepView>("twtl/step", { ...questionOf(result), step }) };
    } catch (error) {
      return { view: null, failure: messageOf(error) };
    }
  }
}
