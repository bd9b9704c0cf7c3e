// The errors of each method, by horizon and by the size of the area.
import { COLOURS, legend, plot, roomFor, subchart, TIP } from "report/charts.js";
import { element } from "report/dom.js";
import { briefPercent, term, text } from "report/language.js";
import { htmlTable } from "report/table.js";

const STYLES = {
  refined: { colour: COLOURS.blue },
  official: { colour: COLOURS.vermilion },
  no_change: { colour: COLOURS.grey, dash: "1 5" },
  linear_5: { colour: COLOURS.green, dash: "4 4" },
  linear_10: { colour: COLOURS.orange, dash: "8 4" },
  hamilton_perry: { colour: COLOURS.purple, dash: "10 4 1 4" },
};
const SIZES = ["under 2,000", "2,000-9,999", "10,000-49,999", "50,000 or more"];
const WITHOUT = "refined_without_";
const methodName = (method) => term("backtestMethods", method);

/** The mean error of each method and value of `key`, as a share. */
const means = (rows, key) =>
  d3
    .flatRollup(
      rows,
      (own) => d3.sum(own, (row) => row.mape * row.areas) / d3.sum(own, (row) => row.areas) / 100,
      (row) => row.method,
      (row) => row[key],
    )
    .map(([method, value, error]) => ({ method, [key]: value, error }));

/** Methods are compared on the same launches, so one that some launches lack is shown only with a launch chosen. */
function comparable(rows) {
  const launches = d3.rollup(
    rows,
    (own) => new Set(own.map((row) => row.launch_year)).size,
    (row) => row.method,
  );
  return rows.filter((row) => launches.get(row.method) === d3.max(launches.values()));
}

const errorAxis = (rows) => ({
  domain: [0, d3.max(rows, (row) => row.error) || 0.01],
  nice: true,
  grid: true,
  label: null,
  tickFormat: briefPercent,
});

const tip = (row) => `${methodName(row.method)}: ${briefPercent(row.error)}`;

function byHorizon(rows, methods, width) {
  const points = d3.sort(means(rows, "horizon"), (row) => row.horizon);
  const chart = plot(text("backtest.byHorizon"), {
    width,
    height: 300,
    marginBottom: 40,
    x: { label: text("backtest.horizon"), ticks: d3.union(points.map((row) => row.horizon)), tickFormat: String },
    y: errorAxis(points),
    marks: [
      methods.map((method) =>
        Plot.line(
          points.filter((row) => row.method === method),
          { x: "horizon", y: "error", stroke: STYLES[method].colour, strokeDasharray: STYLES[method].dash },
        ),
      ),
      Plot.dot(points, { x: "horizon", y: "error", r: 2.5, fill: (row) => STYLES[row.method].colour }),
      Plot.tip(points, Plot.pointer({ x: "horizon", y: "error", title: tip, ...TIP })),
    ],
  });
  const key = legend(methods.map((method) => ({ ...STYLES[method], label: methodName(method) })));
  return subchart(text("backtest.byHorizon"), chart, key);
}

function bySize(rows, methods, horizon, width) {
  const bars = means(rows, "size_class");
  const sizes = SIZES.filter((size) => bars.some((bar) => bar.size_class === size));
  const title = text("backtest.bySize", { years: horizon });
  const chart = plot(title, {
    width,
    height: 40 + sizes.length * (methods.length * 17 + 14),
    marginLeft: roomFor(methods.map(methodName)),
    marginRight: roomFor(sizes.map((size) => term("backtestSizes", size))),
    x: { ...errorAxis(bars), ticks: width / 140 },
    y: { domain: methods, label: null, tickFormat: methodName, tickSize: 0 },
    fy: { domain: sizes, label: null, tickFormat: (size) => term("backtestSizes", size) },
    marks: [
      Plot.barX(bars, { x: "error", y: "method", fy: "size_class", fill: (bar) => STYLES[bar.method].colour, title: tip }),
    ],
  });
  return subchart(title, chart);
}

function table(rows, horizon) {
  const title = text("backtest.byMethod", { years: horizon });
  const name = (method) =>
    method.startsWith(WITHOUT) ? text("backtest.without", { name: method.slice(WITHOUT.length) }) : methodName(method);
  const columns = [
    { key: "method", label: text("backtest.method"), show: name, isText: true },
    { key: "error", label: text("backtest.error"), show: briefPercent },
  ];
  return subchart(title, htmlTable({ columns, rows: d3.sort(means(rows, "horizon"), (row) => row.error) }, title));
}

export function errorCharts(allRows, horizon, width) {
  const rows = comparable(allRows);
  const methods = Object.keys(STYLES).filter((method) => rows.some((row) => row.method === method));
  const [whole, sized] = [true, false].map((isAll) => rows.filter((row) => (row.size_class === "all") === isAll));
  const drawn = (row) => methods.includes(row.method);
  const atHorizon = (row) => row.horizon === horizon;
  return [
    byHorizon(whole.filter(drawn), methods, width),
    rows.length < allRows.length && element("p", { class: "note" }, text("backtest.hidden")),
    sized.length > 0 && bySize(sized.filter(drawn).filter(atHorizon), methods, horizon, width),
    table(whole.filter(atHorizon), horizon),
  ];
}
