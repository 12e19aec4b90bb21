// Headless Chromium, driven through its DevTools protocol on a pipe. Input arrives as real mouse and key events.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--remote-debugging-pipe",
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

const KEY_CODES = { End: 35, Home: 36, ArrowLeft: 37, ArrowUp: 38, ArrowRight: 39, ArrowDown: 40 };

export class Browser {
  /** Exceptions, logged errors and requests of the present page. */
  problems = [];
  requests = [];
  #waiting = new Map();
  #count = 0;

  static async start(width, height) {
    const browser = new Browser();
    const { targetId } = await browser.send("Target.createTarget", { url: "about:blank" });
    browser.session = (await browser.send("Target.attachToTarget", { targetId, flatten: true })).sessionId;
    await Promise.all(["Page", "Runtime", "Log", "Network"].map((domain) => browser.send(`${domain}.enable`)));
    await browser.send("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: 1, mobile: false });
    return browser;
  }

  constructor() {
    this.profile = mkdtempSync(join(tmpdir(), "triweave-browser-"));
    this.child = spawn(process.env.CHROMIUM ?? "chromium", [...FLAGS, `--user-data-dir=${this.profile}`], {
      stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
    });
    this.child.on("exit", () => this.#waiting.forEach(({ reject }) => reject(new Error("the browser has ended"))));
    let pending = "";
    this.child.stdio[4].setEncoding("utf8").on("data", (text) => {
      const messages = (pending + text).split("\0");
      pending = messages.pop();
      for (const message of messages) this.#receive(JSON.parse(message));
    });
  }

  #receive({ id, result, error, method, params }) {
    const waiter = this.#waiting.get(id ?? method);
    this.#waiting.delete(id ?? method);
    if (error) waiter.reject(new Error(error.message));
    else waiter?.resolve(result);
    if (method === "Runtime.exceptionThrown") this.problems.push(params.exceptionDetails.exception.description);
    if (method === "Log.entryAdded" && params.entry.level === "error") this.problems.push(params.entry.text);
    if (method === "Network.requestWillBeSent") this.requests.push(params.request.url);
  }

  #next(key) {
    return new Promise((resolve, reject) => this.#waiting.set(key, { resolve, reject }));
  }

  send(method, params = {}) {
    const id = ++this.#count;
    this.child.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId: this.session })}\0`);
    return this.#next(id);
  }

  async open(path) {
    this.problems = [];
    this.requests = [];
    await Promise.all([this.#next("Page.loadEventFired"), this.send("Page.navigate", { url: pathToFileURL(path) })]);
  }

  async evaluate(expression) {
    const answer = await this.send("Runtime.evaluate", { expression, returnByValue: true, awaitPromise: true });
    if (answer.exceptionDetails) throw new Error(answer.exceptionDetails.exception.description);
    return answer.result.value;
  }

  /** The middle of an element. */
  place(id) {
    const box = `document.getElementById("${id}").getBoundingClientRect()`;
    return this.evaluate(`((box) => [box.x + box.width / 2, box.y + box.height / 2])(${box})`);
  }

  mouse(type, [x, y], more = {}) {
    return this.send("Input.dispatchMouseEvent", { type, x, y, ...more });
  }

  async drag(from, to, modifiers = 0) {
    const held = { button: "left", buttons: 1, clickCount: 1, modifiers };
    await this.mouse("mousePressed", from, held);
    await this.mouse("mouseMoved", to, held);
    await this.mouse("mouseReleased", to, { ...held, buttons: 0 });
  }

  async click(id) {
    const place = await this.place(id);
    await this.drag(place, place);
  }

  async press(id, key) {
    await this.evaluate(`document.getElementById("${id}").focus()`);
    for (const type of ["rawKeyDown", "keyUp"]) {
      await this.send("Input.dispatchKeyEvent", { type, key, windowsVirtualKeyCode: KEY_CODES[key] });
    }
  }

  async close() {
    this.session = undefined;
    await Promise.all([once(this.child, "exit"), this.send("Browser.close").catch(() => {})]);
    rmSync(this.profile, { recursive: true, force: true, maxRetries: 10 });
  }
}
