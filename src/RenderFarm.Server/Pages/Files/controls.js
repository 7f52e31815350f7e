import { byId, make } from "./dom.js";
import { capital } from "./words.js";

const LABELS = {
  c: "Constant c", z0: "Start z₀", coloring: "Colouring", palette: "Own colours", "palette-cycles": "Cycles",
  "inside-color": "Inside colour", "line-color": "Line colour",
};
const HINTS = {
  c: "such as -0.8+0.156i", formula: "such as z^3 - z + c", palette: "such as navy,#ffaa00,white", iterations: "auto", rotate: "0",
  maps: "such as z/2; (z+1)/2; (z+i)/2", orbit: "none",
};
const COLORINGS = ["smooth", "bands", "log", "histogram", "distance", "binary"];
const WIDE = ["c", "formula", "palette", "maps", "vertices"];
const RARE = ["z0", "escape-radius", "seed", "orbit", "orbit-steps", "probabilities", "vertices", "ratio"];

/** The settings panel, built from the server's catalog. change(scene => scene) resolves to whether it was accepted. */
export class Controls {
  #catalog; #change; #fields = new Map(); #fractal;

  constructor(catalog, change) {
    this.#catalog = catalog;
    this.#change = change;

    byId("fractal").append(...catalog.fractals.map(({ name }) => new Option(capital(name), name)));
    byId("fractal").onchange = ({ target }) => change(scene => ({ ...this.#looks(scene), fractal: target.value }), { leap: true });

    byId("preset").append(...catalog.presets.map(({ name, about }) => make("option", { value: name, title: about }, capital(name))));
    byId("preset").onchange = ({ target }) => target.value && change(scene => ({ ...this.#looks(scene), preset: target.value }), { leap: true });

    byId("palettes").append(...catalog.palettes.map(({ name, about, colors }) => {
      const swatch = make("input", { type: "radio", name: "palette", value: name, ariaLabel: name, title: `${name}: ${about}` });
      swatch.style.background = `linear-gradient(to right, ${colors.join()})`;
      swatch.onchange = () => change(scene => ({ ...scene, palette: name }));
      return swatch;
    }));

    const center = byId("center");
    this.#bind("center", center);
    center.onkeydown = event => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      center.blur();
      center.focus();
    };
    byId("fold").onclick = ({ target }) => { target.ariaExpanded = `${target.ariaExpanded !== "true"}`; };
  }

  show(view) {
    const scene = view.scene;
    if (scene.fractal !== this.#fractal) this.#lay(this.#fractal = scene.fractal);

    // Escape-time sets start with the first palette, and the other fractals with colours of their own.
    const palette = scene.palette ?? (this.#optionsOf(scene.fractal).includes("escape-radius") ? this.#catalog.palettes[0].name : "");
    byId("fractal").value = scene.fractal;
    for (const swatch of byId("palettes").children) swatch.checked = swatch.value === palette;
    const builtIn = byId("palettes").querySelector(":checked");
    byId("palette-name").textContent = builtIn ? palette : palette && "your own";
    for (const [name, field] of this.#fields) {
      const text = name === "palette" && builtIn ? "" : scene[name] ?? "";
      if (field.type === "checkbox") field.checked = text === "true";
      else if (!field.dataset.typing) field.value = text || (name === "coloring" ? COLORINGS[0] : "");
      field.ariaInvalid = null;
    }
  }

  /** Options that outlast a change of fractal. */
  #looks(scene) {
    return scene.palette ? { palette: scene.palette } : {};
  }

  #optionsOf(fractal) {
    return this.#catalog.fractals.find(({ name }) => name === fractal).options;
  }

  #lay(fractal) {
    const own = this.#optionsOf(fractal);
    const colors = this.#catalog.options.filter(({ topic }) => topic === "color").map(({ name }) => name);
    const usual = ["coloring", "palette-cycles"], tied = this.#catalog.fractals.flatMap(({ options }) => options);
    const groups = {
      parameters: own.filter(name => !RARE.includes(name)).sort((a, b) => WIDE.includes(a) - WIDE.includes(b)),
      colors: usual,
      frame: ["radius", "rotate"],
      more: [...colors.filter(name => !usual.includes(name) && !tied.includes(name)), ...own.filter(name => RARE.includes(name)), "flip"],
    };
    for (const [id, names] of Object.entries(groups)) {
      const options = names.map(name => this.#catalog.options.find(option => option.name === name)).filter(option => option);
      byId(id).replaceChildren(...options.map(option => this.#field(option)));
    }
  }

  #field({ name, placeholder, help }) {
    const caption = LABELS[name] ?? capital(name);
    if (!placeholder) return make("label", { className: "flag", title: help }, this.#bind(name, make("input", { type: "checkbox" })), caption);

    const field = name === "coloring"
      ? make("select", {}, ...COLORINGS.map(mode => new Option(capital(mode), mode)))
      : make("input", { placeholder: HINTS[name] ?? "default", spellcheck: false, autocomplete: "off", autocapitalize: "off" });
    return make("label", { className: WIDE.includes(name) ? "wide" : "", title: help }, caption, this.#bind(name, field));
  }

  #bind(name, field) {
    this.#fields.set(name, field);
    field.oninput = () => { field.dataset.typing = "yes"; };
    field.onblur = () => { delete field.dataset.typing; };
    field.onchange = async () => {
      delete field.dataset.typing;
      const value = field.type === "checkbox" ? field.checked : field.value.trim();
      if (!await this.#change(scene => ({ ...scene, [name]: value || undefined }))) field.ariaInvalid = "true";
    };
    return field;
  }
}
