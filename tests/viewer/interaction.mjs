// Uses the pages that viewer_spec.lua has written into the folder given.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import { Browser } from "./browser.mjs";

const SHIFT = 8;
const cubic = (x, y) => x ** 3 - 2 * x * y + y ** 2;

let browser;
let middle;

const read = (id, property) => browser.evaluate(`document.getElementById("${id}").${property}`);

/** Wait for the fine picture, and return it. */
async function settled() {
  await browser.evaluate(`new Promise((resolve, reject) => {
    addEventListener("error", (event) => reject(event.error));
    const check = () => (document.getElementById("picture").ariaBusy === "false" ? resolve() : setTimeout(check, 10));
    requestAnimationFrame(check);
  })`);
  return read("picture", "toDataURL()");
}

async function open(name) {
  await browser.open(join(process.argv[2], `${name}.html`));
  assert.deepEqual(browser.problems, []);
  middle = (await browser.place("picture")).map(Math.round);
  return settled();
}

const near = (dx, dy) => [middle[0] + dx, middle[1] + dy];

/** The numbers that the page reports with the pointer at some distance from the middle. */
async function probe(dx, dy) {
  await browser.mouse("mouseMoved", near(dx, dy));
  return [...(await read("value", "textContent")).matchAll(/[=≈] ([^,]+)/g)].map((match) => Number(match[1]));
}

function assertClose(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

async function assertOnSurface(height, tolerance) {
  for (const [dx, dy] of [
    [0, 20],
    [-30, 35],
    [25, 10],
  ]) {
    const [x, y, z] = await probe(dx, dy);
    assertClose(z, height(x, y), tolerance);
  }
}

describe("the viewer", { timeout: 180_000 }, () => {
  before(async () => (browser = await Browser.start(760, 480)));
  after(() => browser.close());
  afterEach(() => assert.deepEqual(browser.problems, []));

  it("asks for nothing but its own file, and reads the value under the pointer", async () => {
    await open("cubic");
    assert.equal(browser.requests.length, 1);
    await assertOnSurface(cubic, 2e-4);
    assert.deepEqual(await probe(-300, -150), []);
  });

  it("turns, zooms about the pointer, moves, and returns", async () => {
    const first = await open("cubic");
    const start = await probe(-30, 35);
    await browser.drag(middle, near(90, 15));
    assert.notEqual(await settled(), first);
    assert.notDeepEqual(await probe(-30, 35), start);
    await assertOnSurface(cubic, 2e-4);

    await browser.click("top");
    const [[x0, y0], [x1, y1]] = [await probe(-20, 20), await probe(20, -20)];
    assert.ok(x1 > x0 && y1 > y0);
    await browser.mouse("mouseWheel", near(-20, 20), { deltaX: 0, deltaY: -500 * Math.LN2 });
    await settled();
    assertClose((await probe(-20, 20))[0], x0, 1e-3);
    assertClose((await probe(20, -20))[0], (x0 + x1) / 2, 1e-3);
    await browser.drag(near(-20, 20), near(30, 0), SHIFT);
    assertClose((await probe(30, 0))[1], y0, 1e-3);

    await browser.click("reset");
    assert.equal(await settled(), first);
    await browser.press("picture", "ArrowLeft");
    assert.notEqual(await settled(), first);
  });

  it("shows every view, with true curvature, and each overlay", async () => {
    const pictures = [await open("cubic")];
    for (const view of ["height", "gaussian", "mean", "isophotes", "error", "jumps"]) {
      await browser.press("view", "ArrowDown");
      assert.equal(await read("view", "value"), view);
      pictures.push(await settled());
      assert.equal(await read("scale", "hidden"), view === "isophotes");
      const [x, y, , value] = await probe(10, 25);
      const stretch = 1 + (3 * x * x - 2 * y) ** 2 + (2 * y - 2 * x) ** 2;
      if (view === "gaussian") assertClose(value, (12 * x - 4) / stretch ** 2, 5e-3);
      if (view === "error") assertClose(value, -x / 10, 1e-3);
    }
    await browser.press("view", "Home");
    for (const id of ["mesh", "sites", "net"]) {
      await browser.click(id);
      pictures.push(await settled());
      await browser.click(id);
    }
    assert.equal(new Set(pictures).size, pictures.length);
    assert.equal(await settled(), pictures[0]);
  });

  it("slides through the steps", async () => {
    await open("steps");
    assertClose((await probe(0, 0))[2], 3, 1e-9);
    await browser.click("top");
    await browser.press("step", "Home");
    assertClose((await probe(0, 0))[2], 1, 1e-9);
    await browser.click("step");
    assertClose((await probe(0, 0))[2], 2, 1e-9);
    assert.equal(await read("step-name", "textContent"), "level 2");
  });

  it("shows a formula from samples, and keeps markup in names as text", async () => {
    await open("formula");
    await assertOnSurface((x, y) => Math.sin(3 * x) * y, 2e-4);
    assert.equal(await read("title", "textContent"), "</script><b>a & b</b><!--");
    assert.match(await read("value", "textContent"), /<i>z<\/i> ≈/);
    assert.equal(await browser.evaluate(`document.querySelectorAll("b, i").length`), 0);
    assert.ok((await read("mesh", "disabled")) && (await read("net", "disabled")));
  });

  it("leaves out the hole of an outline", async () => {
    await open("hole");
    await browser.click("top");
    assert.deepEqual(await probe(0, 0), []);
    const [x, y, z] = await probe(70, 0);
    assertClose(z, cubic(x, y), 2e-4);
  });
});
