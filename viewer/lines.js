// What is drawn with lines: the box and its ticks, the mesh, the sites, the jumps and the control net.
import { colourOf, cssColour } from "./paint.js";

const INK = "#222";
const PATH_LENGTH = 500;

const moved = (place, axis, fraction) => place.map((value, i) => (i === axis ? fraction : value));

/** The far walls, the three axes and their texts. */
export function drawBox(context, camera, axes) {
  const at = ([u, v, w]) => camera.project(u, v, camera.low + w * (camera.high - camera.low));
  const trace = (places) => {
    context.beginPath();
    for (const place of places) context.lineTo(...at(place).slice(0, 2));
  };
  Object.assign(context, { lineWidth: 1, strokeStyle: "#d9d9d9", fillStyle: "#f7f7f7" });
  for (let normal = 0; normal < 3; normal++) {
    const origin = moved([0, 0, 0], normal, camera.eye[normal] >= 0 ? 0 : 1);
    const pair = [(normal + 1) % 3, (normal + 2) % 3];
    trace([0, 1, 3, 2, 0].map((corner) => moved(moved(origin, pair[0], corner & 1), pair[1], corner >> 1)));
    context.fill();
    context.stroke();
    pair.forEach((axis, i) => {
      for (const place of axes[axis].places) {
        trace([0, 1].map((end) => moved(moved(origin, axis, place), pair[1 - i], end)));
        context.stroke();
      }
    });
  }

  Object.assign(context, { strokeStyle: INK, fillStyle: INK, textAlign: "center", textBaseline: "middle" });
  const near = [camera.eye[0] > 0 ? 1 : 0, camera.eye[1] > 0 ? 1 : 0, camera.rise >= 0 ? 0 : 1];
  const leftmost = [camera.right[0] > 0 ? 0 : 1, camera.right[1] > 0 ? 0 : 1, 0];
  const taken = [];
  [near, near, leftmost].forEach((corner, axis) => {
    drawAxis(context, camera, axes[axis], (fraction) => at(moved(corner, axis, fraction)), taken);
  });
}

/** Write a text just beyond a place in some direction, unless another is in the way. Returns how far it reaches. */
function writeBeyond(context, text, [x, y], [nx, ny], taken) {
  const half = context.measureText(text).width / 2;
  const across = half * Math.max(-1, Math.min(1, 2.2 * nx));
  const down = 7 * Math.max(-1, Math.min(1, 2.2 * ny));
  const clash = (other) => Math.abs(other.x - x - across) < other.half + half + 3 && Math.abs(other.y - y - down) < 12;
  if (!taken.some(clash)) {
    taken.push({ x: x + across, y: y + down, half });
    context.fillText(text, x + across, y + down);
  }
  return across * nx + down * ny + half * Math.abs(nx) + 7 * Math.abs(ny);
}

function drawAxis(context, camera, axis, at, taken) {
  const [[x0, y0], [x1, y1]] = [at(0), at(1)];
  const length = Math.hypot(x1 - x0, y1 - y0);
  if (length < 20) return;
  const outwards = Math.sign((y0 - camera.centreY) * (x1 - x0) - (x0 - camera.centreX) * (y1 - y0)) || 1;
  const normal = [((y0 - y1) / length) * outwards, ((x1 - x0) / length) * outwards];
  const beyond = (fraction, distance) => normal.map((part, i) => at(fraction)[i] + distance * part);
  let reach = 0;
  context.font = "12px system-ui, sans-serif";
  context.beginPath();
  context.moveTo(x0, y0);
  context.lineTo(x1, y1);
  axis.places.forEach((place, i) => {
    context.moveTo(...beyond(place, 0));
    context.lineTo(...beyond(place, 5));
    reach = Math.max(reach, writeBeyond(context, axis.labels[i], beyond(place, 8), normal, taken));
  });
  context.stroke();
  context.font = "14px system-ui, sans-serif";
  writeBeyond(context, axis.name, beyond(0.5, 14 + reach), normal, []);
}

/** Draws marks in the scene of a picture, leaving out what its surface hides. */
export class Pen {
  constructor(context, picture) {
    this.context = context;
    this.picture = picture;
    this.camera = picture.painter.camera;
    this.field = picture.painter.frame.field;
    this.length = 0;
  }

  /** The usual distance on the screen between so many points spread over the ground. */
  spacing(count) {
    return this.camera.scale * Math.sqrt((this.camera.sides[0] * this.camera.sides[1]) / Math.max(count, 1));
  }

  begin(style) {
    this.end();
    Object.assign(this.context, style);
    this.fills = "fillStyle" in style;
  }

  end() {
    if (this.length > 0) this.context[this.fills ? "fill" : "stroke"]();
    this.context.beginPath();
    this.length = 0;
  }

  /** The visible parts of a segment between places [u, v, z]; without z it follows the surface. */
  segment(from, to) {
    const ends = [from, to].map(([u, v]) => this.camera.project(u, v, this.camera.low));
    if (ends.every(([x]) => x < 0) || ends.every(([x]) => x > this.camera.width)) return;
    const steps = Math.min(200, Math.ceil(Math.hypot(...ends[0].map((part, i) => part - ends[1][i])) / 4));
    let joined = false;
    for (let step = 0; step <= steps; step++) {
      const u = from[0] + ((to[0] - from[0]) * step) / steps;
      const v = from[1] + ((to[1] - from[1]) * step) / steps;
      const point = this.visible(u, v, from.length > 2 ? from[2] + ((to[2] - from[2]) * step) / steps : undefined);
      if (point) this.context[joined ? "lineTo" : "moveTo"](point[0], point[1]);
      joined = point !== null;
    }
    if (++this.length === PATH_LENGTH) this.end();
  }

  circle([u, v, z], radius) {
    const point = this.visible(u, v, z);
    if (!point) return;
    this.context.moveTo(point[0] + radius, point[1]);
    this.context.arc(point[0], point[1], radius, 0, 2 * Math.PI);
    if (++this.length === PATH_LENGTH) this.end();
  }

  /** A place counts as hidden with the surface over or under it, so that a net shows where it dips below. */
  visible(u, v, z) {
    if (!(Math.abs(u - 0.5) < 0.500001 && Math.abs(v - 0.5) < 0.500001)) return null;
    const ground = this.camera.project(u, v, this.field.height(u, v));
    const point = z === undefined ? ground : this.camera.project(u, v, z);
    return Number.isFinite(point[1]) && !(this.picture.hides(ground) && this.picture.hides(point)) ? point : null;
  }
}

function drawEdge(pen, edges, edge) {
  pen.segment(edges.subarray(4 * edge, 4 * edge + 2), edges.subarray(4 * edge + 2, 4 * edge + 4));
}

export function drawMesh(pen, edges) {
  const count = edges.length / 4;
  pen.begin({ strokeStyle: "#1a1a1ac0", lineWidth: Math.min(1, pen.spacing(count) / 9) });
  for (let edge = 0; edge < count; edge++) drawEdge(pen, edges, edge);
  pen.end();
}

export function drawSites(pen, sites) {
  const radius = Math.min(3, pen.spacing(sites.length / 2) / 6);
  pen.begin({ fillStyle: "#111" });
  for (let at = 0; at < sites.length; at += 2) pen.circle(sites.subarray(at, at + 2), radius);
  pen.end();
}

export function drawJumps(pen, edges, jumps, scale) {
  const lineWidth = Math.min(2.5, pen.spacing(jumps.length) / 3);
  let colour = null;
  for (const edge of Array.from(jumps.keys()).sort((a, b) => jumps[a] - jumps[b])) {
    if (colourOf(scale, jumps[edge]) !== colour) {
      colour = colourOf(scale, jumps[edge]);
      pen.begin({ strokeStyle: cssColour(colour), lineWidth });
    }
    drawEdge(pen, edges, edge);
  }
  pen.end();
}

/** The control net. Ordinates that differ from `before`, those of the previous step, are ringed. */
export function drawNet(pen, before) {
  const { field } = pen;
  const points = field.controlPoints();
  const point = (number) => points.subarray(3 * number, 3 * number + 3);
  const spacing = pen.spacing(field.ordinates.length);
  pen.begin({ strokeStyle: "#1d3f73", lineWidth: Math.min(0.9, spacing / 14) });
  for (let first = 0; first < field.ordinates.length; first += field.size) {
    for (let row = 1, at = first; row <= field.degree; row++) {
      for (const end = at + row; at < end; at++) {
        pen.segment(point(at), point(at + row));
        pen.segment(point(at + row), point(at + row + 1));
        pen.segment(point(at + row + 1), point(at));
      }
    }
  }
  const radius = Math.min(3, spacing / 6);
  pen.begin({ fillStyle: "#1d3f73" });
  field.ordinates.forEach((_, at) => pen.circle(point(at), radius));
  pen.begin({ strokeStyle: "#e8331c", lineWidth: radius / 2 });
  const rounding = 1e-13 * Math.max(Math.abs(pen.camera.low), Math.abs(pen.camera.high));
  before?.forEach((old, at) => Math.abs(old - field.ordinates[at]) > rounding && pen.circle(point(at), 1.8 * radius));
  pen.end();
}
