// The main origins and destinations in a year.
import { COLOURS, isNarrow, legend, plot, roomFor } from "report/charts.js";
import { areaLink, scenarioMenu } from "report/controls.js";
import { ancestors, areas, details, home, OBSERVED, report } from "report/data.js";
import { element } from "report/dom.js";
import { signedWhole, term, text, whole } from "report/language.js";
import { chosen } from "report/state.js";
import { column, termColumn, textColumn } from "report/table.js";

const SIDES = [
  { key: "arrivals", colour: COLOURS.blue, offset: -0.17 },
  { key: "departures", colour: COLOURS.orange, offset: 0.17 },
];
const HALF_BAR = 0.16;
const OTHERS = "other_areas";
const { baseYear } = report;

const endName = (end) => areas.get(end)?.name ?? text(`ends.${end}`, { region: home.name });

/** Year -> the moves: those of the past before the base year, and the scenario's from then on. */
function readYears(area, scenario) {
  const { moves } = details(area);
  const rowsOf = (source) =>
    Object.entries(moves[source] ?? {}).map(([year, ends]) => [
      Number(year),
      ends.map(([end, arrivals, departures, isDerived]) => ({
        scenario: source,
        year: Number(year),
        other_end: end ?? OTHERS,
        other_name: endName(end ?? OTHERS),
        arrivals,
        departures,
        net_migration: arrivals === null || departures === null ? null : arrivals - departures,
        basis: source !== OBSERVED ? "projected" : isDerived ? "derived" : "observed",
      })),
    ]);
  return new Map([...rowsOf(OBSERVED).filter(([year]) => year < baseYear), ...rowsOf(scenario)]);
}

const hasPairs = (rows) => rows.some((row) => areas.has(row.other_end));

/** The latest past year that names partners, else the latest past year, else the first. */
function firstShown(byYear) {
  const past = [...byYear.keys()].filter((year) => year < baseYear);
  return past.findLast((year) => hasPairs(byYear.get(year))) ?? past.at(-1) ?? d3.min(byYear.keys());
}

function chart(rows, most, width) {
  const marginLeft = Math.min(roomFor(rows.map((row) => row.other_name)), width * 0.38);
  const bars = ({ key, colour, offset }) => {
    const y = (shift) => (_, index) => index + offset + shift;
    return [
      Plot.rect(rows, { x1: 0, x2: key, y1: y(-HALF_BAR), y2: y(HALF_BAR), fill: colour }),
      Plot.text(rows, {
        x: (row) => row[key] ?? 0,
        y: y(0),
        text: (row) => whole(row[key]),
        textAnchor: "start",
        dx: 5,
        fontSize: 12,
      }),
    ];
  };
  return plot(text("tabs.migration"), {
    width,
    height: rows.length * (rows.length > 5 ? 38 : 64) + 8,
    marginTop: 4,
    marginBottom: 4,
    marginLeft,
    marginRight: roomFor([whole(most)]),
    x: { domain: [0, most], axis: null },
    y: { domain: [rows.length - 0.5, -0.5], label: null },
    marks: [
      Plot.axisY(d3.range(rows.length), {
        tickFormat: (index) => rows[index].other_name,
        tickSize: 0,
        tickPadding: 8,
        lineWidth: marginLeft / 13,
        fontSize: isNarrow(width) ? 13 : 14,
      }),
      SIDES.map(bars),
      Plot.ruleX([0], { stroke: COLOURS.grey }),
    ],
  });
}

/** Where to look if the area has totals only. */
function elsewhere(area, scenario) {
  const above = ancestors(area).findLast((each) => [...readYears(each, scenario).values()].some(hasPairs));
  return (
    above && [
      " ",
      text("migration.see", { level: term("levels", above.level).toLowerCase() }),
      " ",
      areaLink(above),
      ".",
    ]
  );
}

export function migration({ area, scenario, year: slid, width }) {
  const byYear = readYears(area, scenario);
  const years = d3.sort(byYear.keys());
  const year = slid ?? chosen("year", years, firstShown(byYear));
  const rows = byYear.get(year) ?? [];
  const columns = [
    { key: "scenario" },
    { key: "year" },
    { key: "other_end" },
    textColumn("other_name"),
    ...SIDES.map(({ key }) => column(key)),
    column("net_migration", signedWhole),
    termColumn("basis", "bases"),
  ];
  const view = { title: text("tabs.migration"), controls: [scenarioMenu(scenario)], table: { columns, rows } };
  if (!rows.length) return { ...view, figure: element("p", { class: "empty" }, text("migration.none")) };
  const bases = new Set(rows.map((row) => row.basis));
  const most = Math.max(
    1,
    d3.max([...byYear.values()].flat(), (row) => Math.max(row.arrivals, row.departures)),
  );
  const isPaired = [...byYear.values()].some(hasPairs);
  return {
    ...view,
    title: text("migration.title", { year }),
    subtitle: text(`migration.${bases.size > 1 ? "partly" : [...bases][0]}`, { scenario: term("scenarios", scenario) }),
    years,
    year,
    figure: [
      legend(SIDES.map(({ key, colour }) => ({ colour, shape: "box", label: text(`columns.${key}`) }))),
      chart(rows, most, width),
    ],
    notes: [
      !hasPairs(rows) && [text("migration.totals"), !isPaired && elsewhere(area, scenario)],
      year < baseYear && text("migration.known"),
    ],
  };
}
