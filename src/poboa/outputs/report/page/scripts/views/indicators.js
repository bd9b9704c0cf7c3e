// Fertility, life expectancy and ageing, beside those of the whole territory.
import { COLOURS, isNarrow, legend, line, PROJECTED_DASH, subchart, timeChart } from "report/charts.js";
import { scenarioMenu } from "report/controls.js";
import { details, home, OBSERVED, yearly } from "report/data.js";
import { element } from "report/dom.js";
import { brief, briefPercent, hundredths, percent, tenths, term, text } from "report/language.js";
import { column, termColumn, textColumn } from "report/table.js";

const INDICATORS = [
  { key: "total_fertility_rate", subject: "fertility", show: hundredths, tickFormat: hundredths, leastSpan: 0.2 },
  { key: "mean_age", subject: "age_groups", show: tenths, leastSpan: 2 },
  { key: "life_expectancy_male", subject: "mortality", show: tenths, leastSpan: 2 },
  { key: "life_expectancy_female", subject: "mortality", show: tenths, leastSpan: 2 },
  { key: "share_65_plus", subject: "age_groups", show: percent, tickFormat: briefPercent, leastSpan: 0.02 },
  { key: "ageing_index", subject: "age_groups", show: tenths, leastSpan: 10 },
];
const GAP = 24;
const REFERENCE = { colour: "#a3aeb8", width: 1.5 };

const bothParts = (area, scenario) => [OBSERVED, scenario].map((each) => yearly(area, each));

function chart({ key, subject, show, tickFormat = brief, leastSpan }, area, scenario, width) {
  const known = (rows) => rows.filter((row) => row[key] !== null);
  const [past, future] = bothParts(area, scenario);
  const own = [...past, ...future];
  const years = own.map((row) => row.year);
  const inYears = (rows) => rows.filter((row) => years.includes(row.year));
  const reference = area === home ? [] : bothParts(home, scenario).map(inYears);
  const values = known([...own, ...reference.flat()]).map((row) => row[key]);
  const title = text(`columns.${key}`);
  if (!known(own).length) return subchart(title, element("p", { class: "note" }, text("indicators.none")));
  if (Object.values(details(area).basis[subject] ?? {}).includes("borrowed")) {
    return subchart(title, element("p", { class: "note" }, text("indicators.borrowed")));
  }
  // An axis is never so short that a rate which is held seems to move.
  const middle = d3.mean(d3.extent(values));
  const tooltip = (name, rows, year) =>
    known(rows)
      .filter((row) => row.year === year)
      .map((row) => `${name}, ${term("scenarios", row.scenario).toLowerCase()}: ${show(row[key])}`);
  const fill = (row) => (details(area).basis[subject]?.[row.year] === OBSERVED ? COLOURS.blue : "white");
  return subchart(
    [title, element("small", {}, text(`units.${key}`))],
    timeChart({
      label: title,
      width,
      height: 180,
      years,
      values: [...values, Math.max(0, middle - leastSpan / 2), middle + leastSpan / 2],
      tickFormat,
      describe: (year) => [...tooltip(area.name, own, year), ...tooltip(home.name, reference.flat(), year)],
      marks: [
        reference.map((rows) => line(rows, key, REFERENCE)),
        line(past, key, { colour: COLOURS.blue }),
        line(future, key, { colour: COLOURS.blue, dash: PROJECTED_DASH }),
        Plot.dot(known(past), { x: "year", y: key, r: 2.5, stroke: COLOURS.blue, fill }),
      ],
    }),
  );
}

export function indicators({ area, scenario, width }) {
  const across = isNarrow(width) ? 1 : 2;
  const charts = INDICATORS.map((indicator) => chart(indicator, area, scenario, (width - GAP * (across - 1)) / across));
  const basisOf = (row, subject) => (row.scenario === OBSERVED ? details(area).basis[subject]?.[row.year] : null);
  const rows = bothParts(area, scenario).flat();
  return {
    title: text("indicators.title"),
    subtitle: text("indicators.subtitle"),
    controls: [scenarioMenu(scenario)],
    figure: [
      legend([
        { colour: COLOURS.blue, shape: "dot", label: term("bases", "observed") },
        { colour: COLOURS.blue, shape: "ring", label: term("bases", "derived") },
        { colour: COLOURS.blue, dash: PROJECTED_DASH, label: text("charts.projection") },
        area !== home && { ...REFERENCE, label: home.name },
      ]),
      element("div", { class: "multiples", style: `--across: ${across}; --gap: ${GAP}px` }, charts),
    ],
    notes: [text("indicators.note")],
    table: {
      columns: [
        termColumn("scenario", "scenarios"),
        textColumn("year"),
        ...INDICATORS.map(({ key, show }) => column(key, show)),
        { key: "fertility_basis" },
        { key: "mortality_basis" },
      ],
      rows: rows.map((row) => ({
        ...row,
        fertility_basis: basisOf(row, "fertility"),
        mortality_basis: basisOf(row, "mortality"),
      })),
    },
  };
}
