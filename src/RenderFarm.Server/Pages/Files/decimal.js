const ten = power => 10n ** BigInt(power);

/** An exact decimal of any length: digits × 10^exponent. */
export class Decimal {
  constructor(digits, exponent = 0) {
    this.digits = digits;
    this.exponent = digits ? exponent : 0;
  }

  /** Reads a number, or text in plain notation. Other spellings are the server's to read. */
  static of(value) {
    const [number, power = 0] = String(value).split("e");
    const [whole, fraction = ""] = number.split(".");
    return new Decimal(BigInt(whole + fraction), Number(power) - fraction.length);
  }

  get #figures() {
    return (this.digits < 0n ? -this.digits : this.digits).toString();
  }

  /** The power of ten of its first digit. */
  get magnitude() {
    return this.#figures.length - 1 + this.exponent;
  }

  plus(other) {
    const exponent = Math.min(this.exponent, other.exponent);
    return new Decimal(this.digits * ten(this.exponent - exponent) + other.digits * ten(other.exponent - exponent), exponent);
  }

  minus(other) {
    return this.plus(new Decimal(-other.digits, other.exponent));
  }

  times(number) {
    const other = Decimal.of(number);
    return new Decimal(this.digits * other.digits, this.exponent + other.exponent);
  }

  /** The quotient as a double, which it fits even where neither number does. */
  over(other) {
    const lead = ({ digits, magnitude }, figures) => [Number(`${digits < 0n ? "-" : ""}0.${figures.slice(0, 17)}`), magnitude];
    const [[top, up], [bottom, down]] = [lead(this, this.#figures), lead(other, other.#figures)];
    return top && top / bottom * 10 ** (up - down);
  }

  /** The nearest multiple of 10^exponent. */
  rounded(exponent) {
    if (exponent <= this.exponent) return this;
    const unit = ten(exponent - this.exponent);
    return new Decimal((this.digits + (this.digits < 0n ? -unit : unit) / 2n) / unit, exponent);
  }

  toString() {
    if (!this.digits) return "0";
    const all = this.#figures, point = all.length + this.exponent, sign = this.digits < 0n ? "-" : "";
    let length = all.length;
    while (all[length - 1] === "0") length--;
    const figures = all.slice(0, length);
    if (point < -4 || point > 21) return `${sign}${figures[0]}${length > 1 ? "." : ""}${figures.slice(1)}e${point - 1}`;
    if (point <= 0) return `${sign}0.${"0".repeat(-point)}${figures}`;
    return sign + (point >= length ? figures.padEnd(point, "0") : `${figures.slice(0, point)}.${figures.slice(point)}`);
  }
}
