// The population's past and future, in every scenario, with its interval.
import { bandKeys, bands, COLOURS, isNarrow, legend, line, roomFor, scenarioStyle, timeChart } from "report/charts.js";
import { menu, scenarioMenu } from "report/controls.js";
import { details, interval, isProvisional, OBSERVED, pyramid, report } from "report/data.js";
import { term, text, whole } from "report/language.js";
import { chosen } from "report/state.js";
import { column, termColumn, textColumn } from "report/table.js";

const AGES = {
  total: [0, Infinity],
  "0-19": [0, 19],
  "20-64": [20, 64],
  "65+": [65, Infinity],
  ...Object.fromEntries(d3.range(0, 85, 5).map((age) => [`${age}-${age + 4}`, [age, age + 4]])),
  "85+": [85, Infinity],
};
// The axis spans at least this either side of the base, so that a slight change looks slight.
const LEAST_SWING = 0.03;
const LABEL_HEIGHT = 16;

function readRows(area, ages) {
  const [youngest, oldest] = AGES[ages];
  const count = (groups) =>
    d3.sum(groups, (group) => (group.from >= youngest && group.from <= oldest ? group.M + group.F : 0));
  return [OBSERVED, ...report.scenarios].flatMap((scenario) =>
    Object.keys(details(area).pyramids[scenario] ?? {})
      .map(Number)
      .map((year) => {
        const range = interval(area, scenario, ages, year);
        const status = scenario !== OBSERVED ? null : isProvisional(area, year) ? "provisional" : "definitive";
        const population = count(pyramid(area, scenario, year));
        return {
          scenario,
          year,
          age_group: ages,
          population,
          lower: range?.lower,
          upper: range?.upper,
          lower_95: range?.lower_95,
          upper_95: range?.upper_95,
          interval_basis: range?.basis,
          is_extrapolated: range?.isExtrapolated,
          status,
        };
      }),
  );
}

/** The lines' last values, pushed apart where they would overlap. */
function endLabels(ends, values, height, scenario) {
  const [low, high] = d3.extent(values);
  const gap = ((high - low) * LABEL_HEIGHT * 1.35) / height;
  let above = Infinity;
  return d3
    .sort(ends, (row) => -row.population)
    .map((row) => {
      above = Math.min(row.population, above - gap);
      const style = {
        dx: 9,
        textAnchor: "start",
        fill: d3.color(scenarioStyle(row.scenario).colour).darker(0.5).formatHex(),
      };
      return Plot.text([whole(row.population)], {
        x: row.year,
        y: above,
        fontWeight: row.scenario === scenario ? 700 : 400,
        ...style,
      });
    });
}

function tooltip(row) {
  const range = row.upper > row.lower ? ` (${whole(row.lower)} – ${whole(row.upper)})` : "";
  const status = row.status === "provisional" ? ` (${term("statuses", row.status).toLowerCase()})` : "";
  return `${term("scenarios", row.scenario)}: ${whole(row.population)}${range}${status}`;
}

function chart(rows, scenario, width) {
  const height = isNarrow(width) ? 300 : 370;
  const base = rows.find((row) => row.year === report.baseYear).population;
  const least = [base * (1 - LEAST_SWING), base * (1 + LEAST_SWING)];
  const values = [...least, ...rows.flatMap((row) => [row.population, row.lower, row.upper, row.lower_95, row.upper_95])];
  const byScenario = d3.group(rows, (row) => row.scenario);
  const past = byScenario.get(OBSERVED) ?? [];
  const ends = report.scenarios.map((each) => byScenario.get(each).at(-1));
  const stroke = (each) => ({ ...scenarioStyle(each), width: [scenario, OBSERVED].includes(each) ? 3 : 1.75 });
  return timeChart({
    label: text("population.title"),
    width,
    height,
    years: rows.map((row) => row.year),
    values,
    isCount: true,
    tickFormat: whole,
    marginRight: roomFor(ends.map((row) => whole(row.population))),
    describe: (year) =>
      rows.filter((row) => row.year === year && (year > report.baseYear || row.scenario === OBSERVED)).map(tooltip),
    marks: [
      bands(rows, COLOURS.sky),
      [...byScenario].reverse().map(([each, path]) => line(path, "population", stroke(each))),
      Plot.dot(past, {
        x: "year",
        y: "population",
        r: 3,
        stroke: COLOURS.ink,
        fill: (row) => (row.status === "provisional" ? "white" : COLOURS.ink),
      }),
      endLabels(ends, values, height, scenario),
    ],
  });
}

export function population({ area, scenario, width }) {
  const ages = chosen("ages", Object.keys(AGES));
  const rows = readRows(area, ages);
  const bases = new Set(rows.map((row) => row.interval_basis).filter(Boolean));
  const untested = rows.find((row) => row.is_extrapolated);
  const key = legend([
    ...[OBSERVED, ...report.scenarios].map(scenarioStyle),
    ...bandKeys(rows, COLOURS.sky),
    rows.some((row) => row.status === "provisional") && {
      colour: COLOURS.ink,
      shape: "ring",
      label: term("statuses", "provisional"),
    },
  ]);
  const range = [
    column("lower"),
    column("upper"),
    column("lower_95"),
    column("upper_95"),
    termColumn("interval_basis", "intervalBases"),
    { key: "is_extrapolated" },
  ];
  return {
    title: text("population.title"),
    subtitle: text("population.subtitle", { ages: term("ages", ages) }),
    controls: [
      scenarioMenu(scenario),
      menu({
        option: "ages",
        label: text("columns.age_group"),
        choices: Object.keys(AGES),
        value: ages,
        name: (each) => term("ages", each),
      }),
    ],
    figure: [chart(rows, scenario, width), key],
    notes: [
      [
        bases.size > 0 && text("population.band"),
        bases.has("borrowed") && text("population.borrowed"),
        untested && text("population.extrapolated", { year: untested.year }),
      ]
        .filter(Boolean)
        .join(" "),
      rows.some((row) => row.scenario === OBSERVED && row.year > report.baseYear) &&
        text("population.later", { year: report.baseYear }),
    ],
    table: {
      columns: [
        termColumn("scenario", "scenarios"),
        textColumn("year"),
        { key: "age_group" },
        column("population"),
        ...(bases.size ? range : []),
        termColumn("status", "statuses"),
      ],
      rows,
    },
  };
}
