import assert from "node:assert/strict";
import { chromium, type Browser, type BrowserContext, type Locator, type Page } from "playwright-core";
import { Plinth } from "plinth-sdk";

function setting(name: string): string {
  const value = process.env[name];
  assert.ok(value, `Set ${name}; ConsoleTest in the launcher module does.`);
  return value;
}

export const url = setting("PLINTH_URL");
export const admin = { email: "admin@example.com", password: "change-this-password" };

const PATIENCE_MS = 60_000;
const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/**
 * Chromium draws its unseen address bar with pages of its own, which double the cost of a tab. This list replaces
 * Playwright's, so it repeats those that keep the browser steady and offline.
 */
const UNWANTED_FEATURES = [
  ...["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "SpareRendererForSitePerProcess"],
  ...["AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "PaintHolding", "HttpsUpgrades"],
  ...["AimEnabled", "LensOverlay", "MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints"],
];

export function launch(): Promise<Browser> {
  const args = [...OFFLINE, `--disable-features=${UNWANTED_FEATURES.join(",")}`];
  return chromium.launch({ executablePath: setting("CHROMIUM"), args });
}

/** A browser profile, which notes everything that its pages complain of. */
export class Visitor {
  readonly #context: BrowserContext;
  #complaints: string[] = [];
  /** A tab that the last test left. Loading it again costs half as much as a new one. */
  #spare: Page | undefined;

  private constructor(context: BrowserContext) {
    this.#context = context;
    context.setDefaultTimeout(PATIENCE_MS);
    // A breach of the Content-Security-Policy is one of these errors too.
    context.on("console", (message) => {
      if (message.type() === "error") this.#complaints.push(`${message.text()} (${message.location().url})`);
    });
    context.on("weberror", (error) => this.#complaints.push(String(error.error())));
    context.on("request", (request) => {
      if (
        !request
          .url()
          .replace(/^blob:/, "")
          .startsWith(url) &&
        !request.url().startsWith("data:")
      )
        this.#complaints.push(`It asked for ${request.url()}`);
    });
  }

  static async of(browser: Browser): Promise<Visitor> {
    return new Visitor(await browser.newContext({ viewport: { width: 1360, height: 820 }, reducedMotion: "reduce" }));
  }

  async open(path: string): Promise<Page> {
    const spare = this.#spare;
    this.#spare = undefined;
    if (spare) {
      await spare.evaluate((address) => history.replaceState(null, "", address), url + path);
      await spare.reload();
      return spare;
    }
    const page = await this.#context.newPage();
    await page.goto(url + path);
    return page;
  }

  /** Fails on any complaint since the last call, other than refusals with these statuses, which a test provoked. */
  assertNoComplaints(...statuses: number[]): void {
    const complaints = this.#complaints.filter(
      (text) => !statuses.some((status) => text.includes(`status of ${status} `)),
    );
    this.#complaints = [];
    assert.deepEqual(complaints, []);
  }

  /** Ends a test, and closes all of its tabs but one. */
  async finish(...statuses: number[]): Promise<void> {
    const [first, ...others] = this.#context.pages();
    this.#spare = first;
    await Promise.all(others.map((page) => page.close()));
    this.assertNoComplaints(...statuses);
  }
}

/** A client for setting the scene, and for seeing what the console has really stored. */
export async function adminClient(): Promise<Plinth> {
  const plinth = new Plinth(url);
  await plinth.auth.login(admin.email, admin.password);
  return plinth;
}

export function button(within: Page | Locator, name: string): Locator {
  return within.getByRole("button", { name, exact: true });
}

export function control(within: Page | Locator, label: string): Locator {
  return within.getByLabel(label, { exact: true }).and(within.locator("input, select, textarea, [contenteditable]"));
}

export function dialog(page: Page, name: string | RegExp): Locator {
  return page.getByRole("dialog", { name });
}

/** Presses a dialog's button, and waits until the dialog has done its work and closed. */
export async function submit(form: Locator, name: string): Promise<void> {
  await button(form, name).click();
  const problem = form.getByRole("alert").first();
  await Promise.race([form.waitFor({ state: "detached" }), problem.waitFor().catch(() => undefined)]);
  assert.deepEqual(await problem.allTextContents(), []);
}

export function row(within: Page | Locator, text: string): Locator {
  return within.getByRole("row").filter({ hasText: text });
}

/** Waits until the grid's records are these, told by a text of each. */
export async function gridShows(page: Page, texts: string[]): Promise<void> {
  await page.waitForFunction((wanted) => {
    const rows = [...document.querySelectorAll("table[aria-label=Records] tbody tr")];
    return (
      rows.length === wanted.length && rows.every((shown, index) => shown.textContent.includes(wanted[index] ?? ""))
    );
  }, texts);
}
