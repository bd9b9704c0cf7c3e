// What was observed and what derived, year by year; what the scenarios assume; and what was done to the input.
import { subchart } from "report/charts.js";
import { areas, details, OBSERVED, report, yearly } from "report/data.js";
import { element } from "report/dom.js";
import { brief, format, term, text } from "report/language.js";
import { column, htmlTable, scroller, textColumn } from "report/table.js";

const SUBJECTS = [
  "age_groups",
  "single_ages",
  "births",
  "birth_ages",
  "fertility",
  "deaths",
  "death_ages",
  "mortality",
  "moves_abroad",
  "moves_inland",
];
const BASES = ["observed", "partly", "derived", "borrowed"];
const KINDS = { ratio: (value) => `× ${brief(value)}`, difference: format("+,.4~f"), level: brief };

const mark = (basis, label) =>
  element("span", { class: `basis ${basis}`, role: label && "img", "aria-label": label, title: label });

/** Subjects by years. Where it does not fit, it starts at the latest years. */
function grid(area) {
  const years = yearly(area, OBSERVED).map((row) => row.year);
  const cell = (basis) => element("td", {}, basis && mark(basis, term("bases", basis)));
  const line = (subject) =>
    element(
      "tr",
      { "data-subject": subject },
      element("th", { scope: "row" }, term("subjects", subject)),
      years.map((year) => cell(details(area).basis[subject]?.[year])),
    );
  const head = element(
    "tr",
    {},
    element("td"),
    years.map((year) => element("th", { scope: "col" }, element("span", {}, year))),
  );
  const table = element(
    "table",
    { class: years.length > 8 ? "grid dense" : "grid" },
    element("thead", {}, head),
    element("tbody", {}, SUBJECTS.map(line)),
  );
  const frame = scroller(text("sources.title"), table);
  requestAnimationFrame(() => (frame.scrollLeft = frame.scrollWidth));
  return frame;
}

function assumptions() {
  const applying = report.assumptions.filter((row) => !row.scenario || report.scenarios.includes(row.scenario));
  const subject = (measure, row) => {
    const qualifiers = [
      areas.get(row.area_code)?.name,
      ...[row.sex, row.nationality].map((word) => word && term("qualifiers", word)),
    ];
    return [term("assumed", measure), ...qualifiers].filter(Boolean).join(", ");
  };
  const columns = [
    textColumn("scenario", (scenario) => (scenario ? term("scenarios", scenario) : text("sources.all"))),
    textColumn("measure", subject),
    column("value", (value, row) => (KINDS[row.kind] ?? brief)(value)),
    column("year", String),
  ];
  const title = text("sources.assumptions");
  const table = applying.length > 0 && htmlTable({ columns, rows: applying }, title);
  return table && subchart(title, element("p", { class: "note" }, text("sources.assumed")), table);
}

/** 2011–2013, 2016 */
function spans(years) {
  const runs = d3.groups(years, (year, index) => year - index).map(([, run]) => run);
  return runs.map((run) => (run.length > 1 ? `${run[0]}–${run.at(-1)}` : run[0])).join(", ");
}

function findings(area) {
  const items = Object.entries(details(area).findings).map(([message, years]) =>
    element("li", { lang: "en" }, message, years.length > 0 && element("small", {}, ` ${spans(years)}`)),
  );
  const summary = element("summary", { id: "show-findings" }, text("sources.findings", { count: items.length }));
  return items.length > 0 && element("details", { class: "findings" }, summary, element("ul", {}, items));
}

export function sources({ area }) {
  const rows = SUBJECTS.flatMap((subject) =>
    Object.entries(details(area).basis[subject] ?? {}).map(([year, basis]) => ({ subject, year: Number(year), basis })),
  );
  const key = element(
    "ul",
    { class: "legend" },
    BASES.map((basis) => element("li", {}, mark(basis), term("bases", basis))),
  );
  return {
    title: text("sources.title"),
    subtitle: text("sources.subtitle"),
    figure: [grid(area), key, element("p", { class: "note" }, text("sources.note")), findings(area), assumptions()],
    isTable: true,
    table: { columns: [{ key: "subject" }, { key: "year" }, { key: "basis" }], rows },
  };
}
