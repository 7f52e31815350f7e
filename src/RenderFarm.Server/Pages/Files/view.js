import { Decimal } from "./decimal.js";

const [SMALLEST, LARGEST] = [Decimal.of("1e-10000"), Decimal.of("1e100")];

// A step adds digits down to about a hundredth of a pixel, and never drops one that is there.
const GUARD_DIGITS = 5;

export const complexText = (re, im) => `${re}${im.digits < 0n ? "" : "+"}${im}i`;

/**
 * An immutable scene without a size. Places on the screen are measured from its middle, right and down, in units of half
 * its height, which is the radius.
 */
export class View {
  constructor(options, re, im, radius) {
    Object.assign(this, { options, re, im, radius });
  }

  /** From what the server's scene routes answer. */
  static of({ scene, re, im }) {
    const { center, radius, size, samples, dpi, bits, grid, ...options } = scene;
    return new View(options, Decimal.of(re), Decimal.of(im), Decimal.of(radius));
  }

  get scene() {
    return { ...this.options, center: complexText(this.re, this.im), radius: `${this.radius}` };
  }

  /** Equal for two views that show the same thing in different places. */
  get subject() {
    return JSON.stringify(this.options);
  }

  /** The directions of right and of down in the plane. */
  get #axes() {
    const angle = Number(this.options.rotate ?? 0) * Math.PI / 180, up = this.options.flip === "true" ? -1 : 1;
    return [[Math.cos(angle), -up * Math.sin(angle)], [-Math.sin(angle), -up * Math.cos(angle)]];
  }

  #shifted(x, y, length, radius) {
    const [right, down] = this.#axes;
    const step = part => length.times(x * right[part] + y * down[part]).rounded(radius.magnitude - GUARD_DIGITS);
    return new View(this.options, this.re.plus(step(0)), this.im.plus(step(1)), radius);
  }

  centeredOn(x, y) {
    return this.#shifted(x, y, this.radius, this.radius);
  }

  /** Magnified, with the point at (x, y) staying where it is. */
  zoomed(factor, x = 0, y = 0) {
    const exact = this.radius.times(1 / factor);
    const radius = exact.over(SMALLEST) < 1 ? SMALLEST : exact.over(LARGEST) > 1 ? LARGEST : exact.rounded(exact.magnitude - GUARD_DIGITS);
    return this.#shifted(x, y, this.radius.minus(radius), radius);
  }

  /** Where another view of the same subject lies in this one, and how large it is. */
  place(other) {
    const [re, im] = [other.re.minus(this.re).over(this.radius), other.im.minus(this.im).over(this.radius)];
    const [x, y] = this.#axes.map(axis => re * axis[0] + im * axis[1]);
    return { x, y, scale: other.radius.over(this.radius) };
  }

  /** 2 / radius, as text. */
  get magnification() {
    const power = this.radius.magnitude, lead = new Decimal(2n, power).over(this.radius);
    const [figures, shift] = lead.toExponential(1).split("e");
    return Math.abs(power) < 5 ? Number((lead / 10 ** power).toPrecision(2)).toLocaleString("en", { maximumFractionDigits: 6 }) : `${figures}e${shift - power}`;
  }
}
