// What a user does in a VS Code window, and what they see there.

import assert from "node:assert/strict";
import * as path from "node:path";
import type { FrameLocator, Locator, Page } from "playwright-core";
import { eventually } from "./workbench";

/** How long one try of an action may take that VS Code drops when it comes too early. */
const ATTEMPT_MS = 8_000;

/** How long to wait for suggestions where there may be none. */
const SUGGESTIONS_MS = 1_500;

export async function expectText(locator: Locator, pattern: RegExp, timeout?: number): Promise<void> {
  await eventually(async () => {
    assert.match((await locator.allInnerTexts()).join("\n").replaceAll("\u00a0", " "), pattern);
  }, timeout);
}

export async function expectNone(locator: Locator): Promise<void> {
  await eventually(async () => {
    assert.equal(await locator.count(), 0);
  });
}

export class EditorWindow {
  constructor(readonly page: Page) {}

  /** The lines of the open files, inlay hints included. */
  get lines(): Locator {
    return this.page.locator(".editor-instance .view-line");
  }

  get lenses(): Locator {
    return this.page.locator(".codelens-decoration a");
  }

  get errors(): Locator {
    return this.page.locator(".editor-instance .squiggly-error");
  }

  get warnings(): Locator {
    return this.page.locator(".editor-instance .squiggly-warning");
  }

  get suggestions(): Locator {
    return this.page.locator(".suggest-widget.visible .monaco-list-row");
  }

  get notifications(): Locator {
    return this.page.locator(".notification-list-item-message");
  }

  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  status(item: "editor.mode" | "editor.selection" | "problems"): Locator {
    return this.page.locator(`[id="status.${item}"]`);
  }

  /** Types `query` into Quick Open, and takes the entry that holds `label`. */
  private async pick(query: string, label: string): Promise<void> {
    const widget = this.page.locator(".quick-input-widget");
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("F1");
      await widget.locator("input[type=text]").fill(query, { timeout: ATTEMPT_MS });
      await widget.locator(".monaco-list-row", { hasText: label }).first().click({ timeout: ATTEMPT_MS });
    });
  }

  async run(command: string): Promise<void> {
    await this.pick(`>${command}`, command);
  }

  /** `file` is absolute, which spares a search. */
  async openFile(file: string): Promise<void> {
    await this.pick(file, path.basename(file));
    await this.page.locator(`.editor-group-container.active .monaco-editor[data-uri$="${file}"]`).waitFor();
  }

  async closePanel(): Promise<void> {
    const secondGroup = this.page.locator(".editor-group-container").nth(1);
    if ((await secondGroup.count()) > 0) {
      await secondGroup.locator(".tab").click({ button: "middle" });
      await expectNone(this.page.locator("iframe.webview"));
    }
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.pick(`:${line}:${column}`, `line ${line}`);
    await expectText(this.status("editor.selection"), new RegExp(`Ln ${line}, Col ${column}$`));
  }

  /** Replaces the character at a position. */
  async overwrite(line: number, column: number, text: string): Promise<void> {
    await this.goTo(line, column);
    await this.page.keyboard.press("Shift+ArrowRight");
    await this.page.keyboard.insertText(text);
  }

  /**
   * Types key by key. Before each Enter it lets the suggestions come, as they do for a person. The
   * editor steps over the closing brackets and quotes that it has added itself.
   */
  async type(text: string): Promise<void> {
    for (const [index, line] of text.split("\n").entries()) {
      if (index > 0) {
        await this.suggestions
          .first()
          .waitFor({ timeout: SUGGESTIONS_MS })
          .catch(() => undefined);
        await this.page.keyboard.press("Enter");
      }
      await this.page.keyboard.type(line, { delay: 20 });
    }
  }

  /** Answers the question that Quick Input is asking. */
  async answer(question: RegExp, text: string): Promise<void> {
    const widget = this.page.locator(".quick-input-widget");
    await expectText(widget, question);
    await widget.locator("input[type=text]").fill(text);
    await this.page.keyboard.press("Enter");
  }

  async save(): Promise<void> {
    await this.pick(">workbench.action.files.saveFiles", "Save All");
    await expectNone(this.page.locator(".tab.dirty"));
  }

  async hover(line: number, column: number, pattern: RegExp): Promise<Locator> {
    const hover = this.page.locator(".monaco-hover:not(.workbench-hover):visible");
    await eventually(async () => {
      await this.goTo(line, column);
      await this.run("Show or Focus Hover");
      await expectText(hover, pattern, ATTEMPT_MS);
    });
    return hover;
  }

  async codeAction(line: number, column: number, title: string): Promise<void> {
    const menu = this.page.locator(".action-widget");
    await eventually(async () => {
      await this.goTo(line, column);
      await this.page.keyboard.press("Control+.");
      await expectText(menu, new RegExp(title), ATTEMPT_MS);
    });
    // The menu ignores the mouse until it has moved, so use the keys.
    await eventually(async () => {
      if (!(await menu.locator(".monaco-list-row.focused").innerText()).includes(title)) {
        await this.page.keyboard.press("ArrowDown");
        assert.fail(`${title} was not reached`);
      }
    });
    await this.page.keyboard.press("Enter");
  }
}
