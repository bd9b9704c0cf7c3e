// Draws the page of a backtest, and again whenever its address or its width changes.
import { errorCharts } from "report/backtest/errors.js";
import { coverage, unscored } from "report/backtest/limits.js";
import { misses } from "report/backtest/misses.js";
import { menu } from "report/controls.js";
import { areasByLevel, report } from "report/data.js";
import { byId, element, fill, keepingFocus } from "report/dom.js";
import { drawLanguages } from "report/frame.js";
import { setLanguage, term, text } from "report/language.js";
import { chosen, current } from "report/state.js";

const ALL = "all";
const USUAL_HORIZON = 5;
// Each menu offers what is left after those before it, in this order.
const FILTERS = [
  { option: "kind", order: ["projection", "estimate"], terms: "backtestKinds" },
  { option: "level", order: d3.sort(areasByLevel.keys(), (level) => -areasByLevel.get(level)[0].depth), terms: "levels" },
  { option: "frame", order: ["outright", "given_parent"], terms: "backtestFrames" },
  { option: "age_group", order: ["total", "0-19", "20-64", "65+", "age", "age_sex"], terms: "backtestSubjects" },
];

/** The rows of the summary that the address asks for, what it chose, and the menus that change it. */
function choose() {
  const [choice, menus] = [{}, []];
  const offer = (option, choices, name, fallback) => {
    choice[option] = chosen(option, choices, fallback);
    menus.push(menu({ option, label: text(`backtest.${option}`), choices, value: choice[option], name }));
  };
  let rows = report.summary;
  for (const { option, order, terms } of FILTERS) {
    const choices = order.filter((value) => rows.some((row) => row[option] === value));
    offer(option, choices, (value) => term(terms, value));
    rows = rows.filter((row) => row[option] === choice[option]);
  }
  const valuesOf = (key) => d3.sort(new Set(rows.map((row) => row[key])));
  offer("launch", [ALL, ...valuesOf("launch_year")], (year) => (year === ALL ? text("backtest.all") : String(year)));
  rows = rows.filter((row) => [ALL, row.launch_year].includes(choice.launch));
  const horizons = valuesOf("horizon");
  offer("horizon", horizons, String, d3.least(horizons, (years) => Math.abs(years - USUAL_HORIZON)));
  offer("method", ["refined", "official"], (method) => term("backtestMethods", method));
  return { rows, choice, menus };
}

function drawFrame(language) {
  document.title = `${report.name} · ${text("backtest.title")}`;
  fill(byId("brand"), element("strong", {}, report.name), element("span", {}, text("backtest.title")));
  drawLanguages(language);
  fill(byId("credits"), report.credits.join(" · "));
}

let drawnWidth = 0;

function draw() {
  const { language } = current();
  setLanguage(language);
  const { rows, choice, menus } = choose();
  drawnWidth = byId("panel").clientWidth;
  keepingFocus(() => {
    drawFrame(language);
    fill(byId("controls"), menus.slice(0, -1));
    fill(
      byId("panel"),
      element("p", { class: "note" }, text("backtest.note")),
      rows.length > 0 && errorCharts(rows, choice.horizon, drawnWidth),
      unscored(choice.level),
    );
    fill(byId("map"), menus.at(-1), rows.length > 0 && misses(choice), coverage(choice.method));
  });
}

draw();
addEventListener("hashchange", draw);
new ResizeObserver(() => byId("panel").clientWidth !== drawnWidth && requestAnimationFrame(draw)).observe(byId("panel"));
