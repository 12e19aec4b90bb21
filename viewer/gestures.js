// Mouse, touch and keys: they move the camera.

const DEGREES_PER_PIXEL = 0.4;
const KEY_TURNS = { ArrowLeft: [5, 0], ArrowRight: [-5, 0], ArrowUp: [0, -5], ArrowDown: [0, 5] };
const KEY_ZOOMS = { "+": 1.25, "=": 1.25, "-": 0.8 };

/**
 * @param {function()} onMove called after the camera has moved
 * @param {function(?number[])} onPoint called with the pointer's place, or null when it leaves
 */
export function followGestures(canvas, camera, onMove, onPoint) {
  const pressed = new Map();
  const placeOf = (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };

  function drag(event, [x0, y0], [x, y]) {
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const spread = (px, py) => Math.max(Math.hypot(px - other[0], py - other[1]), 1);
      camera.zoomAbout(spread(x, y) / spread(x0, y0), (x + other[0]) / 2, (y + other[1]) / 2);
      camera.pan((x - x0) / 2, (y - y0) / 2);
    } else if (event.shiftKey || event.buttons > 1) {
      camera.pan(x - x0, y - y0);
    } else {
      camera.turnTo(camera.azimuth - DEGREES_PER_PIXEL * (x - x0), camera.elevation + DEGREES_PER_PIXEL * (y - y0));
    }
    onMove();
  }

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, placeOf(event));
    onPoint(placeOf(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    const place = placeOf(event);
    if (pressed.has(event.pointerId)) {
      drag(event, pressed.get(event.pointerId), place);
      pressed.set(event.pointerId, place);
    }
    onPoint(place);
  });
  for (const type of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(type, (event) => pressed.delete(event.pointerId));
  }
  canvas.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && onPoint(null));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    camera.zoomAbout(Math.exp(-pixels / 500), ...placeOf(event));
    onMove();
  });
  canvas.addEventListener("keydown", (event) => {
    const [turn, zoom] = [KEY_TURNS[event.key], KEY_ZOOMS[event.key]];
    if (!(turn || zoom) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (turn) camera.turnTo(camera.azimuth + turn[0], camera.elevation + turn[1]);
    else camera.zoomAbout(zoom, camera.width / 2, camera.height / 2);
    onMove();
  });
}
