// The area's name, its place and its key figures.
import { areaLink } from "report/controls.js";
import { ancestors, figure, groupsOf, growth, interval, report } from "report/data.js";
import { byId, element, fill } from "report/dom.js";
import { percent, signedPercent, signedWhole, tenths, term, text, whole } from "report/language.js";
import { warnings } from "report/warnings.js";

const { baseYear, lastYear } = report;

const keyFigure = (id, label, value, remark) =>
  element(
    "div",
    {},
    element("dt", {}, label),
    element("dd", { id }, value),
    element("dd", { class: "remark" }, remark),
  );

/** The footer explains the asterisk. */
const bounds = ({ lower, upper, basis }) =>
  element("span", { id: "last-interval" }, `${whole(lower)} – ${whole(upper)}`, basis === "borrowed" && "*");

function keyFigures(area, scenario) {
  const ends = (name) => [baseYear, lastYear].map((year) => figure(area, scenario, year, name));
  const [people, old, age] = ["population", "share_65_plus", "mean_age"].map(ends);
  const range = interval(area, scenario, "total", lastYear);
  const inScenario = text("headline.scenario", { scenario: term("scenarios", scenario) });
  const since = (value) => text("headline.since", { value, year: baseYear });
  return [
    keyFigure(
      "base-population",
      text("measures.population", { year: baseYear }),
      whole(people[0]),
      text("headline.estimate"),
    ),
    keyFigure("last-population", text("measures.projected", { year: lastYear }), whole(people[1]), [
      inScenario,
      range && element("p", {}, `${text("population.interval")}: `, bounds(range)),
    ]),
    keyFigure(
      "growth",
      text("measures.growth", { base: baseYear, year: lastYear }),
      signedPercent(growth(area, scenario)),
      text("headline.people", { count: signedWhole(people[1] - people[0]) }),
    ),
    keyFigure(
      "last-share",
      text("measures.share_65_plus", { year: lastYear }),
      percent(old[1]),
      since(percent(old[0])),
    ),
    keyFigure("last-age", text("measures.mean_age", { year: lastYear }), tenths(age[1]), since(tenths(age[0]))),
  ];
}

function place(area) {
  const trail = ancestors(area).map((above) => element("li", {}, areaLink(above)));
  const groups = groupsOf(area).map((group) =>
    element("span", {}, `${term("levels", group.level)}: `, areaLink(group)),
  );
  const path = trail.length > 0 && element("ol", { "aria-label": text("headline.trail") }, trail);
  return element("div", { class: "place" }, path, groups);
}

export function drawHeadline({ area, scenario }) {
  const name = element("h1", { id: "name", tabindex: -1 }, area.name);
  const level = element("p", { class: "level" }, `${term("levels", area.level)} · ${area.code}`);
  const title = element("div", { class: "title" }, element("div", { class: "name" }, name, level), place(area));
  fill(byId("headline"), title, element("dl", { class: "key-figures" }, keyFigures(area, scenario)), warnings(area));
}
