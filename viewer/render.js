// The surface as pixels, without WebGL, by the method of the still pictures (src/draw/render.h): each column of the
// screen walks its line of the ground from front to back.

const MOST_STEPS = 1500;
const BISECTIONS = 6;

/**
 * Find what one column of pixels sees.
 * @param {Float64Array} seen receives, for each row, the t of the ground line that shows there, or NaN
 * @param {number} density rows to a CSS pixel
 */
function traceColumn(field, camera, line, seen, density) {
  const rowAt = (t) => {
    const z = field.height(line.u + t * line.du, line.v + t * line.dv);
    return (camera.centreY - camera.scale * (t * camera.rise + camera.lift(z) * camera.level)) * density - 0.5;
  };
  const cover = (t0, row0, t1, row1) => {
    const end = Math.min(Math.max(row0, row1), seen.length);
    for (let row = Math.max(Math.ceil(Math.min(row0, row1)), 0); row < end; row++) {
      if (Number.isNaN(seen[row])) seen[row] = t0 + ((row - row0) * (t1 - t0)) / (row1 - row0);
    }
  };
  const coverToRim = (start, startRow, off) => {
    let on = start;
    for (let i = 0; i < BISECTIONS; i++) {
      if (Number.isNaN(rowAt((on + off) / 2))) off = (on + off) / 2;
      else on = (on + off) / 2;
    }
    cover(start, startRow, on, rowAt(on));
  };

  seen.fill(NaN);
  const steps = Math.min(MOST_STEPS, Math.ceil(((line.last - line.first) * camera.scale * density) / 2));
  let before = line.first;
  let rowBefore = rowAt(before);
  for (let step = 1; step <= steps; step++) {
    const t = line.first + ((line.last - line.first) * step) / steps;
    const row = rowAt(t);
    if (!Number.isNaN(row + rowBefore)) cover(before, rowBefore, t, row);
    else if (!Number.isNaN(rowBefore)) coverToRim(before, rowBefore, t);
    else if (!Number.isNaN(row)) coverToRim(t, row, before);
    before = t;
    rowBefore = row;
  }
}

/** The place (u, v) of the surface that shows at a place on the screen, or null. */
export function pick(field, camera, x, y) {
  const line = camera.groundLine(x);
  if (!line) return null;
  // A camera for which that place is the middle of the first row.
  const density = 4;
  const shifted = Object.assign(Object.create(camera), { centreY: camera.centreY - y + 0.5 / density });
  const seen = new Float64Array(1);
  traceColumn(field, shifted, line, seen, density);
  return Number.isNaN(seen[0]) ? null : [line.u + seen[0] * line.du, line.v + seen[0] * line.dv];
}

/** One picture of the surface, which may be made a little at a time. */
export class Picture {
  constructor(painter) {
    const { camera, density } = painter;
    this.painter = painter;
    this.density = density;
    this.image = new ImageData(Math.ceil(camera.width * density), Math.ceil(camera.height * density));
    this.depth = new Float32Array(this.image.width * this.image.height).fill(Infinity);
    this.seen = new Float64Array(this.image.height);
    this.column = 0;
  }

  /** Work for about some milliseconds, and tell whether the picture is finished. */
  advance(duration) {
    const end = performance.now() + duration;
    while (this.column < this.image.width && performance.now() < end) this.paintColumn(this.column++);
    return this.column === this.image.width;
  }

  paintColumn(column) {
    const { painter, seen, density, depth } = this;
    const { camera } = painter;
    const { width, data } = this.image;
    const line = camera.groundLine((column + 0.5) / density);
    if (!line) return;
    traceColumn(painter.frame.field, camera, line, seen, density);
    for (let row = 0; row < seen.length; row++) {
      const t = seen[row];
      if (Number.isNaN(t)) continue;
      const at = row * width + column;
      painter.paint(line.u + t * line.du, line.v + t * line.dv, data, 4 * at);
      depth[at] = (camera.scale * t - (camera.centreY - (row + 0.5) / density) * camera.rise) / camera.level;
    }
  }

  /** Whether the surface lies in front of a projected point. */
  hides([x, y, depth]) {
    const { width, height } = this.image;
    const column = Math.floor(x * this.density - 0.5);
    const row = Math.floor(y * this.density - 0.5);
    if (!(column >= 0 && column < width - 1 && row >= 0 && row < height - 1)) return false;
    const at = row * width + column;
    const furthest = Math.max(this.depth[at], this.depth[at + 1], this.depth[at + width], this.depth[at + width + 1]);
    return furthest < depth - 1 - 1 / this.density;
  }
}
