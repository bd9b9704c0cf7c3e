// The map: a level's areas, shaded by a measure. A click chooses one; so do the arrow keys and Enter.
import { menu } from "report/controls.js";
import { areasByLevel, report } from "report/data.js";
import { byId, element, fill } from "report/dom.js";
import { brief, briefPercent, tenths, term, text } from "report/language.js";
import { chosenLevel, measures } from "report/measures.js";
import { shading, shadingKey } from "report/shading.js";
import { atlas, WIDTH } from "report/shapes.js";
import { chosen, go } from "report/state.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const MANY_AREAS = 100;
const SIDEWAYS_COST = 2;

/** The nearest area that lies in a direction, or `from` at the edge of the map. */
function neighbour(from, candidates, [dx, dy]) {
  const [x0, y0] = atlas.outline(from).centre;
  const cost = (area) => {
    const [x, y] = atlas.outline(area).centre;
    const ahead = (x - x0) * dx + (y - y0) * dy;
    return ahead > 0 ? ahead + SIDEWAYS_COST * Math.abs((x - x0) * dy - (y - y0) * dx) : NaN;
  };
  return d3.least(candidates, cost) ?? from;
}

function addPaths(svg, className, areas) {
  return svg
    .append("g")
    .attr("class", className)
    .selectAll()
    .data(areas)
    .join("path")
    .attr("d", (area) => atlas.outline(area).d);
}

function drawing(area, level, colour, describe) {
  const shown = atlas.drawnAt(level);
  const svg = d3
    .create("svg")
    .attr("id", "map-areas")
    .attr("viewBox", [-3, -3, WIDTH + 6, atlas.height + 6]);
  svg.attr("tabindex", 0).attr("role", "application").attr("aria-label", text("map.keys"));
  const paths = addPaths(svg, "areas", shown)
    .attr("data-area", (each) => each.code)
    .attr("fill", colour);
  const isAbove = (above) =>
    areasByLevel.get(above)[0].depth < shown[0].depth && areasByLevel.get(above)[0].depth !== null;
  paths.attr("stroke-width", shown.length > MANY_AREAS ? 0.5 : 1);
  svg.append("path").attr("class", "borders").attr("d", atlas.coast);
  addPaths(svg, "borders", atlas.levels.filter(isAbove).slice(0, 1).flatMap(atlas.drawnAt));
  for (const className of ["halo", "chosen"]) addPaths(svg, className, [area].filter(atlas.isPart));
  const marker = svg.append("path").attr("class", "pointed");

  let pointed = null;
  function point(target) {
    pointed = target;
    marker.attr("d", target && atlas.outline(target).d);
    describe(target ?? area);
  }
  paths.on("pointerenter", (_, each) => point(each)).on("click", (_, each) => go({ area: each.code }));
  svg.on("pointerleave blur", () => point(null));
  svg.on("keydown", (event) => {
    if (event.key === "Enter" && pointed) go({ area: pointed.code });
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    point(neighbour(pointed ?? (atlas.isDrawn(area) ? area : shown[0]), shown, ARROWS[event.key]));
  });
  return svg.node();
}

export function drawMap({ area, scenario }) {
  if (!atlas) return;
  const level = chosenLevel(area, atlas.levels);
  const choices = new Map(
    measures()
      .filter((each) => !each.isCount)
      .map((each) => [each.key, each]),
  );
  const measure = choices.get(chosen("map", [...choices.keys()]));
  const value = (each) => measure.value(each, scenario);
  // One scale for all levels, so that a colour keeps its meaning.
  const scale = shading(atlas.levels.flatMap(atlas.drawnAt).map(value), measure.key === "growth");
  const readout = element("p", { class: "readout", id: "map-readout", "aria-live": "polite" });
  const describe = (each) =>
    fill(readout, element("span", {}, each.name), element("strong", {}, measure.show(value(each))));
  describe(area);
  const notes = [
    !atlas.isDrawn(area) && text("map.outside"),
    text("headline.scenario", { scenario: term("scenarios", scenario) }),
    report.boundaries.credit,
  ];
  byId("map").hidden = false;
  byId("map").setAttribute("aria-label", text("map.title"));
  fill(
    byId("map"),
    element(
      "div",
      { class: "controls" },
      menu({
        option: "level",
        id: "map-level",
        label: text("map.title"),
        choices: atlas.levels,
        value: level,
        name: (each) => term("plurals", each),
      }),
      menu({
        option: "map",
        id: "map-measure",
        label: text("map.measure"),
        choices: [...choices.keys()],
        value: measure.key,
        name: (key) => choices.get(key).label,
      }),
    ),
    drawing(area, level, (each) => scale(value(each)), describe),
    readout,
    shadingKey(scale, measure.show === tenths ? brief : briefPercent),
    element("p", { class: "note" }, notes.filter(Boolean).join(" · ")),
  );
}
