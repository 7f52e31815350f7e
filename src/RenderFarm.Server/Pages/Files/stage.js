import { viewParts } from "./api.js";
import { make, sleep } from "./dom.js";

const MOST_PIXELS = 4_000_000, MOST_SHEETS = 6;
const SETTLE_MS = 70, LONGEST_WAIT_MS = 300;

/**
 * The big picture. Each pass that the farm draws is kept as a sheet, and while the view moves the sheets are stretched
 * into their new places, so the picture follows the hand without waiting for the server.
 */
export class Stage {
  #canvas; #events; #view; #sheets = []; #request; #timer; #waitingSince; #frame;

  /** events: onRequest(view), onProgress(fraction, iterations), onError(error). */
  constructor(canvas, events) {
    this.#canvas = canvas;
    this.#events = events;
    new ResizeObserver(() => this.#view && this.show(this.#view)).observe(canvas);
  }

  /** Its size in the pixels that are computed. */
  get size() {
    const { clientWidth, clientHeight } = this.#canvas;
    const density = Math.min(devicePixelRatio, 2, Math.sqrt(MOST_PIXELS / (clientWidth * clientHeight)));
    return [clientWidth, clientHeight].map(length => Math.max(16, Math.round(length * density)));
  }

  /** Shows a view at once from what is at hand. The farm is asked when the hand rests, and now and then before. */
  show(view, { now = false } = {}) {
    this.#view = view;
    this.#canvas.ariaBusy = "true";
    this.#redraw();
    this.#waitingSince ??= performance.now();
    clearTimeout(this.#timer);
    const overdue = performance.now() - this.#waitingSince > LONGEST_WAIT_MS;
    this.#timer = setTimeout(() => this.#ask(), now || overdue ? 0 : SETTLE_MS);
  }

  async #ask() {
    this.#waitingSince = null;
    this.#request?.abort();
    const { signal } = this.#request = new AbortController();
    const [view, size, start] = [this.#view, this.size, performance.now()];
    this.#events.onRequest(view);
    try {
      await this.#pass(view, size, 1, signal);
      this.#canvas.ariaBusy = `${view !== this.#view}`;

      // A view that came cheaply is drawn once more, antialiased.
      if (performance.now() - start < 1500 && size[0] * size[1] < MOST_PIXELS * 0.6) {
        await sleep(200);
        if (view === this.#view) await this.#pass(view, size, 2, signal).catch(() => {});
      }
    } catch (error) {
      if (signal.aborted) return;
      this.#canvas.ariaBusy = "false";
      this.#events.onError(error);
    }
  }

  async #pass(view, [width, height], samples, signal) {
    const sheetOf = (across, down) => ({ view, aspect: width / height, canvas: make("canvas", { width: across, height: down }) });
    const fine = sheetOf(width, height), first = samples === 1;
    let drawn = 0;
    for await (const { kind, image, x, y, iterations } of viewParts({ ...view.scene, size: `${width}x${height}`, samples }, { coarse: first, signal })) {
      if (image) {
        const sheet = kind === "coarse" ? sheetOf(image.width, image.height) : fine;
        sheet.canvas.getContext("2d").drawImage(image, x, y);
        drawn += sheet === fine ? image.width * image.height : 0;
        if (!this.#sheets.includes(sheet)) {
          this.#sheets = [...this.#sheets.filter(old => old.view.subject === view.subject), sheet].slice(-MOST_SHEETS);
        }
      } else {
        this.#sheets = [fine];
      }
      if (first) this.#events.onProgress(drawn / (width * height), iterations);
      this.#redraw();
    }
  }

  #redraw() {
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = null;
      this.#draw();
    });
  }

  #draw() {
    const canvas = this.#canvas, view = this.#view, [width, height] = this.size;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const pen = canvas.getContext("2d");
    pen.clearRect(0, 0, width, height);

    // Sharper sheets go on top, and the present view's own tiles on top of all. Another subject stays put until it is replaced.
    const placed = this.#sheets.map(sheet => {
      const place = sheet.view.subject === view.subject ? view.place(sheet.view) : { x: 0, y: 0, scale: 1 };
      return { ...sheet, ...place, blur: sheet.view === view && sheet.canvas.height === height ? 0 : place.scale / sheet.canvas.height };
    });
    for (const { canvas: sheet, aspect, x, y, scale } of placed.filter(one => one.scale < 1e4).sort((a, b) => b.blur - a.blur)) {
      const high = scale * height, wide = high * aspect;
      pen.drawImage(sheet, (width + x * height - wide) / 2, (height + y * height - high) / 2, wide, high);
    }
  }
}
