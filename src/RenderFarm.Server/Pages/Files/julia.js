import { drawSmall } from "./api.js";
import { complexText } from "./view.js";

/** The Julia set of the point at (x, y), as a scene. Null if the view is not a plane of constants. */
export function juliaAt(view, x, y) {
  const { fractal, c, z0, rotate, flip, orbit, "orbit-steps": steps, ...shared } = view.options;
  if (c !== undefined || !["mandelbrot", "burning-ship", "tricorn"].includes(fractal)) return null;
  const { re, im, radius } = view.centeredOn(x, y), finest = radius.magnitude - 4;
  return { fractal: fractal === "mandelbrot" ? "julia" : fractal, c: complexText(re.rounded(finest), im.rounded(finest)), ...shared };
}

/** The small picture of the Julia set under the pointer. One is drawn at a time, and only the latest wish is kept. */
export class JuliaInset {
  #button; #wanted; #shown; #request;

  constructor(button, open) {
    this.#button = button;
    button.addEventListener("click", () => open(this.#shown));
  }

  async show(scene) {
    this.#wanted = scene;
    if (!scene) {
      this.#button.hidden = true;
      this.#request?.abort();
    }
    while (!this.#request && this.#wanted) {
      const next = this.#wanted;
      this.#wanted = null;
      this.#request = new AbortController();

      // The big picture reports whatever is wrong with the server or the scene.
      await this.#draw(next, this.#request.signal).catch(() => {});
      this.#request = null;
    }
  }

  async #draw(scene, signal) {
    // A deep view's iteration limit would make the inset lag behind the pointer.
    const iterations = Math.min(Number(scene.iterations) || 400, 2000);
    const density = devicePixelRatio > 1 ? 2 : 1;
    await drawSmall(this.#button.querySelector("canvas"), { ...scene, iterations, samples: 3 - density }, 224 * density, 168 * density, signal);
    const brief = scene.c.replace(/(\.\d{4})\d+/g, "$1");
    this.#shown = scene;
    this.#button.querySelector("span").textContent = `c = ${brief}`;
    this.#button.ariaLabel = `Open the Julia set of ${brief}`;
    this.#button.hidden = false;
  }
}
