// A parallel projection of the box around the surface. A place in the box is (u, v, z): u and v from 0 to 1 across
// the extent, and z in the data's units. Lengths on the screen are in CSS pixels.

const RADIANS = Math.PI / 180;
const STEEPEST = 89.9;

export class Camera {
  /** @param {{ proportions: number[], heights: number[], camera: number[] }} scene */
  constructor({ proportions, heights, camera }) {
    this.sides = proportions;
    [this.low, this.high] = heights;
    this.home = camera;
    this.width = this.height = 1;
    this.reset();
  }

  reset() {
    this.zoom = 1;
    this.shift = [0, 0];
    this.turnTo(...this.home);
  }

  turnTo(azimuth, elevation) {
    this.azimuth = azimuth;
    this.elevation = Math.max(-STEEPEST, Math.min(STEEPEST, elevation));
    this.cos = Math.cos(azimuth * RADIANS);
    this.sin = Math.sin(azimuth * RADIANS);
    this.level = Math.cos(this.elevation * RADIANS);
    this.rise = Math.sin(this.elevation * RADIANS);
    this.right = [-this.sin, this.cos, 0];
    this.up = [-this.cos * this.rise, -this.sin * this.rise, this.level];
    this.eye = [this.cos * this.level, this.sin * this.level, this.rise];
    this.resize(this.width, this.height);
  }

  /** The scale does not depend on the azimuth, so that the surface keeps its size while it turns. */
  resize(width, height) {
    const diagonal = Math.hypot(this.sides[0], this.sides[1]);
    const tall = diagonal * Math.abs(this.rise) + this.sides[2] * this.level;
    Object.assign(this, { width, height });
    this.scale = this.zoom * Math.min(Math.max(width - 150, 40) / diagonal, Math.max(height - 60, 40) / tall);
    this.centreX = width / 2 + this.shift[0];
    this.centreY = height / 2 - 10 + this.shift[1];
  }

  pan(dx, dy) {
    this.shift = [this.shift[0] + dx, this.shift[1] + dy];
    this.resize(this.width, this.height);
  }

  /** Magnify, keeping a place on the screen where it is. */
  zoomAbout(factor, x, y) {
    const change = Math.max(0.25, Math.min(2000, this.zoom * factor)) / this.zoom;
    this.zoom *= change;
    this.pan((this.centreX - x) * (change - 1), (this.centreY - y) * (change - 1));
  }

  /** A height as a length from the middle of the box. */
  lift(z) {
    return ((z - this.low) / (this.high - this.low) - 0.5) * this.sides[2];
  }

  /** @returns {number[]} x and y on the screen, and the depth in pixels */
  project(u, v, z) {
    const x = (u - 0.5) * this.sides[0];
    const y = (v - 0.5) * this.sides[1];
    const away = -x * this.cos - y * this.sin;
    const lift = this.lift(z);
    return [
      this.centreX + this.scale * (y * this.cos - x * this.sin),
      this.centreY - this.scale * (away * this.rise + lift * this.level),
      this.scale * (away * this.level - lift * this.rise),
    ];
  }

  /**
   * The ground that a column of the screen sees: the places (u + t du, v + t dv) for t from `first` to `last`, front
   * to back. Null if there is none.
   */
  groundLine(x) {
    const across = (x - this.centreX) / this.scale;
    const line = {
      u: 0.5 - (across * this.sin) / this.sides[0],
      v: 0.5 + (across * this.cos) / this.sides[1],
      du: -this.cos / this.sides[0],
      dv: -this.sin / this.sides[1],
      first: -2,
      last: 2,
    };
    const reach = 0.6 * this.sides[2] * this.level;
    const limits = [
      [line.u, line.du, 0, 1],
      [line.v, line.dv, 0, 1],
      [0, this.rise, (this.centreY - this.height) / this.scale - reach, this.centreY / this.scale + reach],
    ];
    for (const [start, step, low, high] of limits) {
      const ends = [(low - start) / (step || 1e-30), (high - start) / (step || 1e-30)];
      line.first = Math.max(line.first, Math.min(...ends));
      line.last = Math.min(line.last, Math.max(...ends));
    }
    return line.first < line.last ? line : null;
  }
}
