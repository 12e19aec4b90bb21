// The page: its controls, and the rhythm of drawing. A change is shown at once in a coarse picture, and a fine one
// follows, made in slices so that the page stays responsive.
import { Camera } from "./camera.js";
import { Frames } from "./frames.js";
import { followGestures } from "./gestures.js";
import { Pen, drawBox, drawJumps, drawMesh, drawNet, drawSites } from "./lines.js";
import { Painter, cssColour, curvature } from "./paint.js";
import { Picture, pick } from "./render.js";

const COARSE_PIXELS = 250_000;
const MOST_COARSE_MARKS = 6000;
const PAUSE = 120;
const SLICE = 25;

const element = (id) => document.getElementById(id);
const scene = JSON.parse(element("scene").textContent);
const frames = new Frames(scene);
const camera = new Camera(scene);
const canvas = element("picture");
const layer = document.createElement("canvas");

let pointer = null;
let animation = 0;
let timer = 0;

const currentFrame = () => frames.get(Number(element("step").value) - 1);
const currentView = () => scene.views[element("view").selectedIndex];
const isOn = (id) => element(id).checked && !element(id).disabled;

function compose(picture, mostMarks) {
  const { frame, view } = picture.painter;
  const context = canvas.getContext("2d");
  canvas.width = Math.round(camera.width * devicePixelRatio);
  canvas.height = Math.round(camera.height * devicePixelRatio);
  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, { lineCap: "round", lineJoin: "round", imageSmoothingQuality: "high" });
  drawBox(context, camera, scene.axes);
  Object.assign(layer, { width: picture.image.width, height: picture.image.height });
  const pixels = layer.getContext("2d");
  pixels.putImageData(picture.image, 0, 0);
  if (isOn("net")) {
    // A net needs a paler ground.
    Object.assign(pixels, { globalCompositeOperation: "source-atop", fillStyle: "#ffffff80" });
    pixels.fillRect(0, 0, layer.width, layer.height);
  }
  context.drawImage(layer, 0, 0, layer.width / picture.density, layer.height / picture.density);

  const pen = new Pen(context, picture);
  if (view.name === "jumps" && frame.jumps?.length <= mostMarks) {
    drawJumps(pen, frame.jumpEdges, frame.jumps, view.scale);
  }
  if (isOn("mesh") && frame.edges.length / 4 <= mostMarks) drawMesh(pen, frame.edges);
  if (isOn("net") && frame.field.ordinates.length <= mostMarks) drawNet(pen, frame.before);
  if (isOn("sites") && frame.sites.length / 2 <= mostMarks) drawSites(pen, frame.sites);
}

const newPicture = (density) => new Picture(new Painter(currentFrame(), currentView(), camera, scene.extent, density));

function refine(picture) {
  if (picture.advance(SLICE)) {
    compose(picture, Infinity);
    canvas.ariaBusy = "false";
  } else {
    timer = setTimeout(refine, 0, picture);
  }
}

function redraw() {
  canvas.ariaBusy = "true";
  clearTimeout(timer);
  animation ||= requestAnimationFrame(() => {
    animation = 0;
    camera.resize(Math.max(canvas.clientWidth, 1), Math.max(canvas.clientHeight, 1));
    const coarse = newPicture(Math.min(1, Math.sqrt(COARSE_PIXELS / (camera.width * camera.height))));
    coarse.advance(Infinity);
    compose(coarse, MOST_COARSE_MARKS);
    showValue(pointer);
    timer = setTimeout(() => refine(newPicture(Math.max(devicePixelRatio, 1.5))), PAUSE);
  });
}

/** A number to about five digits of some span. */
function rounded(value, span) {
  const digits = 5 + Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(span));
  return digits > 0 ? String(Number(value.toPrecision(Math.min(digits, 16)))) : "0";
}

function showValue(place) {
  pointer = place;
  const [frame, view, [x0, x1, y0, y1]] = [currentFrame(), currentView(), scene.extent];
  const ground = place && pick(frame.field, camera, ...place);
  const jet = [NaN];
  if (ground) frame.field.jet(...ground, jet);
  const parts = [];
  if (Number.isFinite(jet[0])) {
    const sign = frame.field.exact ? "=" : "≈";
    parts.push(`${scene.names[0]} = ${rounded(x0 + ground[0] * (x1 - x0), (x1 - x0) / camera.zoom)}`);
    parts.push(`${scene.names[1]} = ${rounded(y0 + ground[1] * (y1 - y0), (y1 - y0) / camera.zoom)}`);
    parts.push(`${scene.names[2]} ${sign} ${rounded(jet[0], (camera.high - camera.low) / camera.zoom)}`);
    if (view.name === "gaussian" || view.name === "mean") {
      parts.push(`${view.title} ${sign} ${curvature(view.name, jet, scene.extent).toPrecision(4)}`);
    } else if (view.name === "error") {
      parts.push(`error ≈ ${frame.error.height(...ground).toPrecision(3)}`);
    }
  }
  element("value").textContent = parts.join(",  ");
}

function showScale({ scale }) {
  element("scale").hidden = !scale;
  if (!scale) return;
  const stops = scale.palette.filter((_, i) => i % 5 === 0).map(cssColour);
  element("ramp").style.background = `linear-gradient(to top, ${stops.join(",")})`;
  element("scale-name").textContent = scale.name;
  const ticks = scale.places.map((place, i) => {
    const tick = document.createElement("span");
    tick.textContent = scale.labels[i];
    tick.style.bottom = `${100 * place}%`;
    return tick;
  });
  element("ticks").replaceChildren(...ticks);
  element("ticks").style.width = `${Math.max(...scale.labels.map((label) => label.length)) + 1}ch`;
}

function update() {
  const frame = currentFrame();
  const available = { mesh: frame.edges, sites: frame.sites, net: frame.field.exact };
  for (const [id, present] of Object.entries(available)) {
    element(id).disabled = !present;
    element(id).parentElement.title = present ? "" : "This surface has none, or one too large for a page";
  }
  element("step-name").textContent = frame.title ?? `${element("step").value} of ${frames.count}`;
  showScale(currentView());
  redraw();
}

document.title = element("title").textContent = scene.title;
element("view").append(...scene.views.map((view) => new Option(view.title, view.name)));
element("view").value = scene.show;
for (const id of ["mesh", "sites", "net"]) element(id).checked = scene.on[id];
element("steps").hidden = frames.count === 1;
Object.assign(element("step"), { max: frames.count, value: frames.count });
element("controls").addEventListener("input", update);
element("top").addEventListener("click", () => {
  camera.turnTo(-90, 90);
  redraw();
});
element("reset").addEventListener("click", () => {
  camera.reset();
  redraw();
});
followGestures(canvas, camera, redraw, showValue);
new ResizeObserver(redraw).observe(canvas);
update();
