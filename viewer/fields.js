// A surface as the page holds it: exact Bézier pieces, or samples on a grid.
//
// A field works on the unit square, which stands for the extent. `height(u, v)` gives z, and `jet(u, v, out)` writes
// z and its derivatives by u and v: zu, zv, zuu, zuv, zvv. Outside the surface, z is NaN.

/** How far, in barycentric coordinates, rounding may put a point outside its piece. */
const RIM = 1e-9;

const clampIndex = (place, count) => Math.max(0, Math.min(count - 1, Math.floor(place)));

/** Items sorted into the cells of a grid by their boxes [u0, u1, v0, v1]. */
function sortIntoCells(count, columns, rows, boxOf) {
  const cells = Array.from({ length: columns * rows }, () => []);
  for (let item = 0; item < count; item++) {
    const [u0, u1, v0, v1] = boxOf(item);
    if (u1 < 0 || u0 > 1 || v1 < 0 || v0 > 1) continue;
    for (let row = clampIndex(v0 * rows, rows); row <= clampIndex(v1 * rows, rows); row++) {
      for (let column = clampIndex(u0 * columns, columns); column <= clampIndex(u1 * columns, columns); column++) {
        cells[row * columns + column].push(item);
      }
    }
  }
  return (u, v) => cells[clampIndex(v * rows, rows) * columns + clampIndex(u * columns, columns)];
}

/**
 * The test of whether an odd number of rings surround a point.
 * @param {Float64Array} sides u and v of both ends of each side
 */
export function outlineTest(sides) {
  const bands = Math.min(4096, sides.length);
  const near = sortIntoCells(sides.length / 4, 1, bands, (side) => {
    const [from, to] = [sides[4 * side + 1], sides[4 * side + 3]];
    return [0, 1, Math.min(from, to), Math.max(from, to)];
  });
  return (u, v) => {
    let inside = false;
    for (const side of near(u, v)) {
      const at = 4 * side;
      const share = (v - sides[at + 1]) / (sides[at + 3] - sides[at + 1]);
      const crosses = sides[at + 1] > v !== sides[at + 3] > v;
      if (crosses && u < sides[at] + share * (sides[at + 2] - sides[at])) inside = !inside;
    }
    return inside;
  };
}

export class PieceField {
  exact = true;

  /**
   * @param {Float64Array} corners u and v of each piece's three points
   * @param {Float64Array} ordinates b(i, j, k) of a piece is its number (j + k)(j + k + 1) / 2 + k
   * @param {number} degree
   * @param {?function(number, number): boolean} contains the outline
   */
  constructor(corners, ordinates, degree, contains) {
    Object.assign(this, { corners, ordinates, degree, contains });
    this.count = corners.length / 6;
    this.size = ((degree + 1) * (degree + 2)) / 2;
    this.net = new Float64Array(this.size);
    this.weights = new Float64Array(2);
    this.piece = 0;

    // Per piece, the gradients of its second and third barycentric coordinates.
    this.gradients = new Float64Array(4 * this.count);
    for (let piece = 0; piece < this.count; piece++) {
      const [au, av, bu, bv, cu, cv] = corners.subarray(6 * piece, 6 * piece + 6);
      const area = (bu - au) * (cv - av) - (cu - au) * (bv - av);
      this.gradients.set([(cv - av) / area, (au - cu) / area, (av - bv) / area, (bu - au) / area], 4 * piece);
    }
    const side = Math.min(384, Math.ceil(2 * Math.sqrt(this.count)) + 1);
    this.near = sortIntoCells(this.count, side, side, (piece) => {
      const [au, av, bu, bv, cu, cv] = corners.subarray(6 * piece, 6 * piece + 6);
      return [Math.min(au, bu, cu), Math.max(au, bu, cu), Math.min(av, bv, cv), Math.max(av, bv, cv)];
    });
  }

  enters(piece, u, v) {
    const du = u - this.corners[6 * piece];
    const dv = v - this.corners[6 * piece + 1];
    const second = this.gradients[4 * piece] * du + this.gradients[4 * piece + 1] * dv;
    const third = this.gradients[4 * piece + 2] * du + this.gradients[4 * piece + 3] * dv;
    if (!(second >= -RIM && third >= -RIM && second + third <= 1 + RIM)) return false;
    this.piece = piece;
    this.weights[0] = second;
    this.weights[1] = third;
    return true;
  }

  locate(u, v) {
    if (this.contains && !this.contains(u, v)) return false;
    if (this.enters(this.piece, u, v)) return true;
    const candidates = this.near(u, v);
    for (let i = 0; i < candidates.length; i++) {
      if (this.enters(candidates[i], u, v)) return true;
    }
    return false;
  }

  /** De Casteljau's algorithm at the place last located, from one degree down to another, into `this.net`. */
  reduce(from, to) {
    const { net, weights } = this;
    const second = weights[0];
    const third = weights[1];
    const first = 1 - second - third;
    if (from === this.degree) {
      for (let i = 0, start = this.piece * this.size; i < this.size; i++) net[i] = this.ordinates[start + i];
    }
    for (let degree = from; degree > to; degree--) {
      for (let row = 1, at = 0; row <= degree; row++) {
        for (const end = at + row; at < end; at++) {
          net[at] = first * net[at] + second * net[at + row] + third * net[at + row + 1];
        }
      }
    }
  }

  height(u, v) {
    if (!this.locate(u, v)) return NaN;
    this.reduce(this.degree, 0);
    return this.net[0];
  }

  jet(u, v, out) {
    if (!this.locate(u, v)) {
      out[0] = NaN;
      return;
    }
    const { net, degree, gradients } = this;
    const su = gradients[4 * this.piece];
    const sv = gradients[4 * this.piece + 1];
    const tu = gradients[4 * this.piece + 2];
    const tv = gradients[4 * this.piece + 3];
    out[3] = out[4] = out[5] = 0;
    this.reduce(degree, 2);
    if (degree >= 2) {
      const factor = degree * (degree - 1);
      const ss = factor * (net[0] - 2 * net[1] + net[3]);
      const st = factor * (net[0] - net[1] - net[2] + net[4]);
      const tt = factor * (net[0] - 2 * net[2] + net[5]);
      out[3] = ss * su * su + 2 * st * su * tu + tt * tu * tu;
      out[4] = ss * su * sv + st * (su * tv + sv * tu) + tt * tu * tv;
      out[5] = ss * sv * sv + 2 * st * sv * tv + tt * tv * tv;
      this.reduce(2, 1);
    }
    const s = net[1] - net[0];
    const t = net[2] - net[0];
    out[0] = net[0] + s * this.weights[0] + t * this.weights[1];
    out[1] = degree * (s * su + t * tu);
    out[2] = degree * (s * sv + t * tv);
  }

  /** u, v and z of every control point, piece by piece. */
  controlPoints() {
    const { degree, corners } = this;
    const points = new Float64Array(3 * this.ordinates.length);
    for (let piece = 0, at = 0; piece < this.count; piece++) {
      const [au, av, bu, bv, cu, cv] = corners.subarray(6 * piece, 6 * piece + 6);
      for (let i = degree; i >= 0; i--) {
        for (let j = degree - i, k = 0; j >= 0; j--, k++, at++) {
          points[3 * at] = (i * au + j * bu + k * cu) / degree;
          points[3 * at + 1] = (i * av + j * bv + k * cv) / degree;
          points[3 * at + 2] = this.ordinates[at];
        }
      }
    }
    return points;
  }
}

export class GridField {
  exact = false;

  /**
   * @param {number} side nodes each way
   * @param {Float32Array} nodes row by row: z less `base`, in units of `unit`, and its five derivatives
   */
  constructor(side, nodes, base, unit) {
    Object.assign(this, { side, nodes, base, unit });
    this.scratch = new Float64Array(6);
  }

  height(u, v) {
    this.jet(u, v, this.scratch, 1);
    return this.scratch[0];
  }

  /**
   * Blend the four nodes around a place. Carrying each value there along half of its gradient makes the blend exact for
   * quadratics. The surface ends where the nodes that have values hold less than half of the weight.
   */
  jet(u, v, out, count = 6) {
    const { side, nodes } = this;
    const column = clampIndex(u * (side - 1), side - 1);
    const row = clampIndex(v * (side - 1), side - 1);
    let total = 0;
    for (let i = 0; i < count; i++) out[i] = 0;
    for (let corner = 0; corner < 4; corner++) {
      const at = 6 * ((row + (corner >> 1)) * side + column + (corner & 1));
      if (!Number.isFinite(nodes[at])) continue;
      const du = u * (side - 1) - column - (corner & 1);
      const dv = v * (side - 1) - row - (corner >> 1);
      const weight = (1 - Math.abs(du)) * (1 - Math.abs(dv));
      total += weight;
      out[0] += weight * (nodes[at] + (nodes[at + 1] * du + nodes[at + 2] * dv) / (2 * (side - 1)));
      for (let i = 1; i < count; i++) out[i] += weight * nodes[at + i];
    }
    for (let i = 0; i < count; i++) out[i] *= this.unit / total;
    out[0] = total >= 0.5 ? out[0] + this.base : NaN;
  }
}
