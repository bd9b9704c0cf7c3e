// What the charts share. Colours are Okabe and Ito's, and lines differ in their dashes too.
import { OBSERVED, report } from "report/data.js";
import { element } from "report/dom.js";
import { term, text } from "report/language.js";

export const COLOURS = {
  ink: "#16283a",
  grey: "#76838f",
  blue: "#0072b2",
  sky: "#56b4e9",
  orange: "#e69f00",
  vermilion: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
};
export const PROJECTED_DASH = "5 4";
export const TIP = { lineWidth: 40, lineHeight: 1.3, stroke: COLOURS.grey };
const NARROW = 560;
const CHARACTER_WIDTH = 6.7;
const OTHER_SCENARIOS = [
  { colour: COLOURS.green, dash: "8 4" },
  { colour: COLOURS.vermilion, dash: "4 4" },
  { colour: COLOURS.purple, dash: "1 5" },
  { colour: COLOURS.orange, dash: "10 4 1 4" },
  { colour: COLOURS.sky, dash: "14 5" },
];

export const isNarrow = (width) => width < NARROW;

export const roomFor = (labels) => Math.ceil(d3.max(labels, (label) => label.length) * CHARACTER_WIDTH) + 12;

export function scenarioStyle(scenario) {
  const index = report.scenarios.indexOf(scenario);
  const others = OTHER_SCENARIOS[(index - 1) % OTHER_SCENARIOS.length];
  const style = scenario === OBSERVED ? { colour: COLOURS.ink } : index === 0 ? { colour: COLOURS.blue } : others;
  return { label: term("scenarios", scenario), ...style };
}

/** A chart is one picture to a screen reader. Its numbers are in the view's table. */
export function plot(label, options) {
  const chart = Plot.plot({
    ariaLabel: label,
    style: { fontFamily: "inherit", fontSize: "13px", overflow: "visible" },
    ...options,
  });
  chart.setAttribute("role", "img");
  for (const mark of chart.children) mark.setAttribute("aria-hidden", "true");
  return chart;
}

export const line = (rows, y, { colour, dash, width = 2.25 }) =>
  Plot.lineY(rows, { x: "year", y, stroke: colour, strokeDasharray: dash, strokeWidth: width });

const BANDS = [
  { lower: "lower", upper: "upper", label: "population.interval", opacity: 0.2, seen: 0.3 },
  { lower: "lower_95", upper: "upper_95", label: "population.wideInterval", opacity: 0.13, seen: 0.13 },
];

/** The 80% and 95% intervals of those rows that have them. The first lies over the second, and is seen darker. */
export const bands = (rows, colour) =>
  BANDS.map(({ lower, upper, opacity }) =>
    Plot.areaY(
      rows.filter((row) => row[upper] != null),
      { x: "year", y1: lower, y2: upper, fill: colour, fillOpacity: opacity },
    ),
  );

export const bandKeys = (rows, colour) =>
  BANDS.filter(({ upper }) => rows.some((row) => row[upper] != null)).map(({ label, seen }) => ({
    colour,
    opacity: seen,
    shape: "box",
    label: text(label),
  }));

/** Years across, with those from the base on shaded. `describe` gives the lines of a year's tooltip. */
export function timeChart({
  label,
  width,
  height,
  years,
  values,
  tickFormat,
  marks,
  describe,
  pad = 0,
  marginRight = 16,
  isCount,
}) {
  const [first, last] = d3.extent(years);
  const [low, high] = d3.extent(values);
  const count = Math.max(3, height / 70);
  const slack = low === high ? Math.max(Math.abs(low) * 0.02, isCount ? 1 : 0.01) : 0;
  const scale = d3.scaleLinear([low - slack, high + slack], [0, 1]).nice(count);
  const ticks = scale.ticks(count).filter((tick) => !isCount || Number.isInteger(tick));
  const [bottom, top] = scale.domain();
  const start = Math.max(first, report.baseYear) - pad;
  const allYears = d3.range(first, last + 1);
  return plot(label, {
    width,
    height,
    marginTop: 12,
    marginRight,
    marginLeft: roomFor(ticks.map(tickFormat)),
    x: { domain: [first - pad, last + pad], label: null },
    y: { domain: [bottom, top], label: null },
    marks: [
      Plot.rect([0], { x1: start, x2: last + pad, y1: bottom, y2: top, fill: "#f2f6fa" }),
      Plot.gridY(ticks, { stroke: "#d9e0e7", strokeOpacity: 1 }),
      Plot.axisY(ticks, { tickFormat, tickSize: 0, tickPadding: 8, color: "#52616f" }),
      Plot.axisX(d3.ticks(first, last, width / 90).filter(Number.isInteger), {
        tickFormat: String,
        tickSize: 4,
        color: "#52616f",
      }),
      Plot.text([text("charts.projection")], {
        x: start,
        frameAnchor: "top",
        textAnchor: "start",
        dx: 6,
        dy: 5,
        fill: "#52616f",
        fontSize: 12,
      }),
      marks,
      Plot.ruleX(allYears, Plot.pointerX({ x: (year) => year, stroke: COLOURS.grey })),
      Plot.tip(
        allYears,
        Plot.pointerX({
          x: (year) => year,
          frameAnchor: "middle",
          ...TIP,
          title: (year) => [year, ...describe(year)].join("\n"),
        }),
      ),
    ],
  });
}

function swatch({ colour, dash, shape = "line", opacity = 1 }) {
  const svg = d3
    .create("svg")
    .attr("width", shape === "line" ? 26 : 14)
    .attr("height", 14)
    .attr("aria-hidden", true);
  const mark = {
    line: () =>
      svg
        .append("path")
        .attr("d", "M1,7H25")
        .attr("stroke-width", 2.5)
        .attr("stroke-dasharray", dash)
        .attr("stroke-linecap", "round"),
    box: () => svg.append("path").attr("d", "M1,1H13V13H1Z").attr("stroke-width", 0).attr("fill-opacity", opacity),
    dot: () => svg.append("circle").attr("cx", 7).attr("cy", 7).attr("r", 3.5),
    ring: () => svg.append("circle").attr("cx", 7).attr("cy", 7).attr("r", 3.5).attr("stroke-width", 1.5),
  }[shape]();
  mark.attr("stroke", colour).attr("fill", shape === "ring" ? "white" : colour);
  return svg.node();
}

export const legend = (entries) =>
  element(
    "ul",
    { class: "legend" },
    entries.filter(Boolean).map((entry) => element("li", {}, swatch(entry), entry.label)),
  );

export const subchart = (title, ...content) => element("div", { class: "subchart" }, element("h3", {}, title), content);
