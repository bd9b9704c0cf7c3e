// Men and women by age in any year, against the base year.
import { COLOURS, isNarrow, legend, plot, TIP } from "report/charts.js";
import { scenarioMenu } from "report/controls.js";
import { details, OBSERVED, pyramid as readPyramid, report } from "report/data.js";
import { element } from "report/dom.js";
import { term, text, whole } from "report/language.js";
import { chosen } from "report/state.js";
import { column, textColumn } from "report/table.js";

const SEXES = [
  { key: "men", sign: -1, colour: COLOURS.blue },
  { key: "women", sign: 1, colour: COLOURS.orange },
];
const OPACITY = 0.8;
const { baseYear, lastYear } = report;

const ageLabel = (from, to) => (to === null ? `${from}+` : `${from}–${to}`);

function readRows(area, scenario, year) {
  const source = year > baseYear ? scenario : OBSERVED;
  const base = readPyramid(area, scenario, baseYear);
  return readPyramid(area, source, year).map(({ from, to, M, F }, index) => ({
    scenario: source,
    year,
    age_from: from,
    age_to: to,
    men: M,
    women: F,
    men_base: base[index].M,
    women_base: base[index].F,
    index,
  }));
}

/** The base year as a stepped outline, from the axis at the bottom to the axis at the top. */
function outline(rows, { key, sign }) {
  const steps = rows.flatMap((row) => [-0.5, 0.5].map((edge) => [sign * row[`${key}_base`], row.index + edge]));
  return Plot.line([[0, -0.5], ...steps, [0, rows.length - 0.5]], { stroke: COLOURS.ink, strokeWidth: 1.5 });
}

function tooltip(row) {
  const base = (key) => (row.year === baseYear ? "" : ` (${baseYear}: ${whole(row[`${key}_base`])})`);
  const lines = SEXES.map(({ key }) => `${text(`columns.${key}`)}: ${whole(row[key])}${base(key)}`);
  return [`${text("columns.age_group")}: ${ageLabel(row.age_from, row.age_to)}`, ...lines].join("\n");
}

function chart(rows, widest, width) {
  const ticks = d3.ticks(-widest, widest, width / 90).filter(Number.isInteger);
  const bars = ({ key, sign, colour }) =>
    Plot.rect(rows, {
      x1: 0,
      x2: (row) => sign * row[key],
      y1: (row) => row.index - 0.5,
      y2: (row) => row.index + 0.5,
      insetTop: 0.5,
      insetBottom: 0.5,
      fill: colour,
      fillOpacity: OPACITY,
    });
  return plot(text("tabs.pyramid"), {
    width,
    height: isNarrow(width) ? 390 : 410,
    marginTop: 4,
    marginLeft: 44,
    marginRight: isNarrow(width) ? 12 : 44,
    x: { domain: [-widest, widest], label: null },
    y: { domain: [-0.5, rows.length - 0.5], label: null },
    marks: [
      Plot.gridX(ticks, { stroke: "#d9e0e7", strokeOpacity: 1 }),
      Plot.axisX(ticks, { tickFormat: (tick) => whole(Math.abs(tick)), tickSize: 0, tickPadding: 8, color: "#52616f" }),
      Plot.axisY(
        rows.map((row) => row.index),
        { tickFormat: (index) => ageLabel(...report.ageGroups[index]), tickSize: 0, color: "#52616f" },
      ),
      SEXES.map(bars),
      Plot.ruleX([0], { stroke: "white" }),
      SEXES.map((side) => outline(rows, side)),
      Plot.tip(rows, Plot.pointerY({ x: 0, y: "index", title: tooltip, ...TIP })),
    ],
  });
}

const total = (rows, key) =>
  element(
    "p",
    {},
    `${text(`columns.${key}`)} `,
    element("strong", { id: `total-${key}` }, whole(d3.sum(rows, (row) => row[key]))),
  );

export function pyramid({ area, scenario, year: slid, width }) {
  const { pyramids } = details(area);
  const years = d3
    .sort(new Set([OBSERVED, scenario].flatMap((each) => Object.keys(pyramids[each] ?? {})).map(Number)))
    .filter((each) => each <= lastYear);
  const year = slid ?? chosen("year", years, lastYear);
  const rows = readRows(area, scenario, year);
  // One scale for all years and scenarios, so that bars grow and shrink as the slider moves.
  const widest = Math.max(1, d3.max(Object.values(pyramids).flatMap(Object.values).flat())) * 1.04;
  const inBase = (key) => ({ ...column(key), key: `${key}_base`, label: `${text(`columns.${key}`)}, ${baseYear}` });
  return {
    title: text("pyramid.title", { year }),
    subtitle:
      year > baseYear
        ? text("pyramid.projected", { scenario: term("scenarios", scenario) })
        : text("pyramid.estimated"),
    controls: [scenarioMenu(scenario)],
    years,
    year,
    figure: [
      element(
        "div",
        { class: "sides" },
        SEXES.map(({ key }) => total(rows, key)),
      ),
      chart(rows, widest, width),
      legend([
        ...SEXES.map(({ key, colour }) => ({
          colour,
          opacity: OPACITY,
          shape: "box",
          label: `${text(`columns.${key}`)}, ${year}`,
        })),
        { colour: COLOURS.ink, label: text("pyramid.base", { year: baseYear }) },
      ]),
    ],
    notes: [year <= baseYear && details(area).basis.age_groups?.[year] === "derived" && text("pyramid.derived")],
    table: {
      columns: [
        { key: "scenario" },
        { key: "year" },
        { ...textColumn("age_group", (from, row) => ageLabel(from, row.age_to)), key: "age_from" },
        { key: "age_to" },
        column("men"),
        column("women"),
        inBase("men"),
        inBase("women"),
      ],
      rows,
    },
  };
}
