// The colour of a surface at a place, as in the still pictures (src/draw/paint.c).

const PLAIN = 0xe4e9f0;
const MISSING = 0x999999;
const BANDS = [0xf7f7f5, 0x21293d];

/** Gaussian and mean curvature from a jet on the unit square, in the units of an extent. */
export function curvature(name, jet, extent) {
  const width = extent[1] - extent[0];
  const depth = extent[3] - extent[2];
  const zx = jet[1] / width;
  const zy = jet[2] / depth;
  const zxx = jet[3] / width / width;
  const zxy = jet[4] / width / depth;
  const zyy = jet[5] / depth / depth;
  const stretch = 1 + zx * zx + zy * zy;
  if (name === "gaussian") return (zxx * zyy - zxy * zxy) / (stretch * stretch);
  return ((1 + zy * zy) * zxx - 2 * zx * zy * zxy + (1 + zx * zx) * zyy) / (2 * stretch * Math.sqrt(stretch));
}

/** The colour of a value, as 0xRRGGBB. */
export function colourOf(scale, value) {
  const place = Math.round((255 * (value - scale.low)) / (scale.high - scale.low));
  return Number.isNaN(place) ? MISSING : scale.palette[Math.max(0, Math.min(255, place))];
}

export const cssColour = (colour) => `#${colour.toString(16).padStart(6, "0")}`;

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

function distanceToLevel(levels, z) {
  let nearest = Infinity;
  for (let i = 0; i < levels.length; i++) nearest = Math.min(nearest, Math.abs(z - levels[i]));
  return nearest;
}

export class Painter {
  /**
   * @param {object} frame its field, and perhaps that of its error
   * @param {object} view its name, scale, levels and strength of light
   * @param {number} density pixels of the picture to one of CSS
   */
  constructor(frame, view, camera, extent, density) {
    Object.assign(this, { frame, view, camera, extent, density });
    this.jet = new Float64Array(6);
    this.normal = new Float64Array(3);
    const lamp = (right, up, eye) => camera.eye.map((e, i) => right * camera.right[i] + up * camera.up[i] + eye * e);
    const halfway = Math.hypot(0.55, 0.6, 1.58);
    this.key = lamp(-0.55, 0.6, 0.58);
    this.fill = lamp(0.6, 0, 0.8);
    this.gloss = lamp(-0.55 / halfway, 0.6 / halfway, 1.58 / halfway);
    this.lift = camera.sides[2] / (camera.high - camera.low);
  }

  coat(u, v) {
    const { view, jet, normal } = this;
    switch (view.name) {
      case "shaded":
      case "height":
        return colourOf(view.scale, jet[0]);
      case "gaussian":
      case "mean":
        return colourOf(view.scale, curvature(view.name, jet, this.extent));
      case "error":
        return colourOf(view.scale, this.frame.error.height(u, v));
      case "isophotes": {
        const angle = Math.acos(Math.min(1, 0.5 * (normal[1] - normal[0]) + Math.SQRT1_2 * normal[2]));
        return BANDS[Math.floor(2 * (view.bands * (angle / (Math.PI / 2) - 0.5) + 0.25)) & 1];
      }
      default:
        return PLAIN;
    }
  }

  /** How much of a pixel the nearest contour line covers. */
  contourCover() {
    const { camera, normal, density } = this;
    const facing = dot(normal, camera.eye);
    const across = camera.rise * dot(normal, camera.right);
    const upward = camera.level * facing - camera.rise * dot(normal, camera.up);
    const slope = Math.sqrt(across * across + upward * upward);
    const rise = distanceToLevel(this.view.levels, this.jet[0]) * this.lift * camera.scale;
    return slope > 1e-9 ? Math.max(0, Math.min(1, 0.5 + density * (0.5 - (rise * Math.abs(facing)) / slope))) : 0;
  }

  /** Write red, green, blue and alpha at an offset; nothing where the surface has no value. */
  paint(u, v, bytes, at) {
    const { jet, normal, camera, view } = this;
    this.frame.field.jet(u, v, jet);
    if (!Number.isFinite(jet[0])) return;
    const nx = (-jet[1] * this.lift) / camera.sides[0];
    const ny = (-jet[2] * this.lift) / camera.sides[1];
    normal[2] = 1 / Math.sqrt(nx * nx + ny * ny + 1);
    normal[0] = nx * normal[2];
    normal[1] = ny * normal[2];
    const colour = this.coat(u, v);

    const side = dot(normal, camera.eye) < 0 ? -1 : 1;
    const key = Math.max(0, 0.25 + 0.75 * side * dot(normal, this.key));
    const brightness = 0.13 + 0.8 * key * key + 0.2 * Math.max(0, side * dot(normal, this.fill));
    let gloss = Math.max(0, side * dot(normal, this.gloss));
    for (let i = 0; i < 5; i++) gloss *= gloss;
    const white = 0.24 * view.light * gloss;
    const kept = view.levels ? 1 - 0.6 * this.contourCover() : 1;
    const factor = Math.sqrt(1 + view.light * (brightness - 1)) * (1 - white);
    bytes[at] = kept * (factor * (colour >> 16) + 255 * white);
    bytes[at + 1] = kept * (factor * ((colour >> 8) & 255) + 255 * white);
    bytes[at + 2] = kept * (factor * (colour & 255) + 255 * white);
    bytes[at + 3] = 255;
  }
}
