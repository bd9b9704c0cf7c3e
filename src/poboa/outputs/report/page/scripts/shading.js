// The map's classes of colour, and their key. The schemes are ColorBrewer's, safe for colour-blind readers.
import { element } from "report/dom.js";

const CLASSES = 7;
const UNKNOWN = "#d5dade";

/** Round limits that cover most values, so that one odd area does not wash out the rest. */
function limits(values, isDiverging) {
  const [low, high] = [0.05, 0.95].map((share) => d3.quantile(values, share) ?? 0);
  if (!isDiverging) return low < high ? d3.ticks(low, high, CLASSES - 2).slice(0, CLASSES + 1) : [low];
  const step = d3.tickStep(0, Math.max(-low, high, 0.003), 3);
  return d3.range(-3, 4).map((multiple) => multiple * step);
}

export function shading(values, isDiverging) {
  const breaks = limits(values, isDiverging);
  const colours = isDiverging
    ? d3.schemeRdBu[8]
    : d3.quantize((t) => d3.interpolatePuBu(0.12 + 0.83 * t), breaks.length + 1);
  return d3.scaleThreshold(breaks, colours).unknown(UNKNOWN);
}

export function shadingKey(scale, show) {
  const breaks = scale.domain();
  const step = (colour, index) =>
    element("li", { style: `--colour: ${colour}` }, index < breaks.length && element("span", {}, show(breaks[index])));
  return element("ol", { class: "shading", "aria-hidden": "true" }, scale.range().map(step));
}
