const TAP_PIXELS = 5, KEY_STEP = 0.2;

/**
 * Turns mouse, touch and keys on a canvas into calls of move(view => view), point(x, y), pick(x, y) and home().
 * Places are those of View.
 */
export function watchGestures(canvas, { move, point, pick, home }) {
  const pointers = new Map();
  let travelled = 0;

  function placeOf(event) {
    const box = canvas.getBoundingClientRect(), half = box.height / 2;
    return [(event.clientX - box.left - box.width / 2) / half, (event.clientY - box.top - half) / half];
  }

  function grip() {
    const [first, second = first] = pointers.values();
    return { middle: first.map((part, axis) => (part + second[axis]) / 2), spread: Math.hypot(first[0] - second[0], first[1] - second[1]) };
  }

  canvas.addEventListener("pointerdown", event => {
    if (event.button !== 0) return;
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, placeOf(event));
    canvas.setPointerCapture(event.pointerId);
  });

  canvas.addEventListener("pointermove", event => {
    if (!pointers.has(event.pointerId)) return point(...placeOf(event));
    const [last, now] = [pointers.get(event.pointerId), placeOf(event)];
    travelled = Math.max(travelled, Math.hypot(now[0] - last[0], now[1] - last[1]) * canvas.clientHeight / 2);
    if (travelled < TAP_PIXELS) return;

    const before = grip();
    pointers.set(event.pointerId, now);
    const { middle: [x, y], spread } = grip();
    canvas.classList.add("dragged");
    move(view => {
      const dragged = view.centeredOn(before.middle[0] - x, before.middle[1] - y);
      return spread && before.spread ? dragged.zoomed(spread / before.spread, x, y) : dragged;
    });
  });

  for (const ending of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(ending, event => {
      canvas.classList.remove("dragged");
      if (!pointers.delete(event.pointerId) || travelled >= TAP_PIXELS || ending !== "pointerup") return;

      // A finger cannot hover, so its tap only points.
      (event.pointerType === "touch" ? point : pick)(...placeOf(event));
    });
  }

  canvas.addEventListener("wheel", event => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 33);
    const octaves = Math.max(-2, Math.min(2, -pixels / (event.ctrlKey ? 60 : 240)));
    move(view => view.zoomed(2 ** octaves, ...placeOf(event)));
  }, { passive: false });

  const steer = change => () => {
    move(change);
    point(0, 0);
  };
  const keys = {
    ArrowLeft: steer(view => view.centeredOn(-KEY_STEP, 0)),
    ArrowRight: steer(view => view.centeredOn(KEY_STEP, 0)),
    ArrowUp: steer(view => view.centeredOn(0, -KEY_STEP)),
    ArrowDown: steer(view => view.centeredOn(0, KEY_STEP)),
    "+": steer(view => view.zoomed(2)),
    "=": steer(view => view.zoomed(2)),
    "-": steer(view => view.zoomed(0.5)),
    0: home,
    Home: home,
    Enter: () => pick(0, 0),
  };
  canvas.addEventListener("keydown", event => {
    if (!keys[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
  });
}
