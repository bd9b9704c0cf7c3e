// The components of change: births, deaths, net migration and what they leave unexplained.
import { bandKeys, bands, COLOURS, isNarrow, legend, line, PROJECTED_DASH, subchart, timeChart } from "report/charts.js";
import { scenarioMenu } from "report/controls.js";
import { interval, OBSERVED, report, yearly } from "report/data.js";
import { signedWhole, term, text, whole } from "report/language.js";
import { column, termColumn, textColumn } from "report/table.js";

const EVENTS = { births: COLOURS.blue, deaths: COLOURS.vermilion };
const PARTS = { natural_change: COLOURS.orange, net_migration: COLOURS.sky, adjustment: COLOURS.grey };
const BOUNDS = ["lower", "upper", "lower_95", "upper_95"];
const HALF_BAR = 0.38;

/** The years with events, which the last of a scenario has not. */
const readRows = (area, scenario) =>
  yearly(area, scenario)
    .filter((row) => row.births !== null)
    .map((row) => {
      const natural = row.births - row.deaths;
      const intervals = Object.keys(EVENTS).map((event) => [event, interval(area, scenario, event, row.year)]);
      const bounds = intervals.flatMap(([event, range]) => BOUNDS.map((end) => [`${event}_${end}`, range?.[end]]));
      return { ...row, ...Object.fromEntries(bounds), natural_change: natural, total_change: natural + row.net_migration + row.adjustment };
    });

const range = (row, key) =>
  row[`${key}_upper`] == null ? "" : ` (${whole(row[`${key}_lower`])} – ${whole(row[`${key}_upper`])})`;

const tooltip = (rows, keys, show) => (year) =>
  rows
    .filter((row) => row.year === year)
    .flatMap((row) => [
      term("scenarios", row.scenario),
      ...keys.map((key) => `  ${text(`columns.${key}`)}: ${show(row[key])}${range(row, key)}`),
    ]);

function changeChart(rows, frame) {
  const parts = Object.keys(PARTS).filter((key) => key !== "adjustment" || rows.some((row) => row.adjustment));
  const bars = rows.flatMap((row) => parts.map((key) => ({ year: row.year, key, value: row[key] })));
  const stacked = (side) => rows.map((row) => d3.sum(parts, (key) => side(0, row[key])));
  const chart = timeChart({
    ...frame,
    label: text("components.change"),
    values: [...stacked(Math.min), ...stacked(Math.max)],
    describe: tooltip(rows, [...parts, "total_change"], signedWhole),
    marks: [
      Plot.rectY(
        bars,
        Plot.stackY({
          x: "year",
          x1: (bar) => bar.year - HALF_BAR,
          x2: (bar) => bar.year + HALF_BAR,
          y: "value",
          fill: (bar) => PARTS[bar.key],
        }),
      ),
      Plot.ruleY([0], { stroke: COLOURS.ink }),
      Plot.dot(rows, {
        x: "year",
        y: "total_change",
        r: isNarrow(frame.width) ? 2.5 : 3.5,
        fill: COLOURS.ink,
        stroke: "white",
        strokeWidth: 1,
      }),
    ],
  });
  const key = parts.map((part) => ({ colour: PARTS[part], shape: "box", label: text(`columns.${part}`) }));
  return subchart(
    text("components.change"),
    chart,
    legend([...key, { colour: COLOURS.ink, shape: "dot", label: text("columns.total_change") }]),
  );
}

function eventsChart(past, future, frame) {
  const rows = [...past, ...future];
  const bounded = (event) =>
    future.map((row) => ({ year: row.year, ...Object.fromEntries(BOUNDS.map((end) => [end, row[`${event}_${end}`]])) }));
  const chart = timeChart({
    ...frame,
    label: text("components.events"),
    values: [0, ...rows.flatMap((row) => [row.births, row.deaths, row.births_upper_95, row.deaths_upper_95])],
    describe: tooltip(rows, Object.keys(EVENTS), whole),
    marks: Object.entries(EVENTS).map(([key, colour]) => [
      bands(bounded(key), colour),
      line(past, key, { colour }),
      line(future, key, { colour, dash: PROJECTED_DASH }),
      Plot.dot(past, { x: "year", y: key, r: 2.5, fill: colour }),
    ]),
  });
  const key = Object.entries(EVENTS).map(([event, colour]) => ({ colour, label: text(`columns.${event}`) }));
  return subchart(text("components.events"), chart, legend([...key, ...bandKeys(bounded("births"), COLOURS.grey)]));
}

export function components({ area, scenario, width }) {
  const [past, future] = [OBSERVED, scenario].map((each) => readRows(area, each));
  const rows = [...past, ...future];
  const frame = { width, height: 230, years: rows.map((row) => row.year), pad: 0.5, isCount: true, tickFormat: whole };
  const changes = [...Object.keys(PARTS), "total_change"].map((key) => column(key, signedWhole));
  return {
    title: text("components.title"),
    subtitle: text("components.subtitle"),
    controls: [scenarioMenu(scenario)],
    figure: [
      changeChart(
        rows.filter((row) => row.scenario !== OBSERVED || row.year < report.baseYear),
        frame,
      ),
      eventsChart(past, future, frame),
    ],
    notes: [text("components.note")],
    table: {
      columns: [
        termColumn("scenario", "scenarios"),
        textColumn("year"),
        column("births"),
        column("deaths"),
        ...changes,
        ...Object.keys(EVENTS).flatMap((event) => BOUNDS.map((end) => ({ key: `${event}_${end}` }))),
      ],
      rows,
    },
  };
}
