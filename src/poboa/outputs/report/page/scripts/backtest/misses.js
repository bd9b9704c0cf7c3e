// Where a method's totals miss: a map if there are shapes, and the largest misses by name.
import { subchart } from "report/charts.js";
import { areasByLevel, report } from "report/data.js";
import { element } from "report/dom.js";
import { briefPercent, signedPercent, text } from "report/language.js";
import { shading, shadingKey } from "report/shading.js";
import { atlas, WIDTH } from "report/shapes.js";
import { htmlTable } from "report/table.js";

const LISTED = 10;

function map(rows, title) {
  const scale = shading(
    rows.map((row) => row.miss),
    true,
  );
  const svg = d3.create("svg").attr("viewBox", [0, 0, WIDTH, atlas.height]).attr("role", "img").attr("aria-label", title);
  svg
    .append("g")
    .attr("class", "areas")
    .attr("stroke-width", 0.4)
    .selectAll("path")
    .data(rows.filter((row) => atlas.isDrawn(row.area)))
    .join("path")
    .attr("d", (row) => atlas.outline(row.area).d)
    .attr("fill", (row) => scale(row.miss))
    .append("title")
    .text((row) => `${row.area.name}: ${signedPercent(row.miss)}`);
  svg.append("path").attr("class", "borders").attr("d", atlas.coast);
  return [svg.node(), shadingKey(scale, briefPercent), element("p", { class: "note" }, report.boundaries.credit)];
}

export function misses({ method, frame, level, horizon }) {
  const found = report.misses.find((each) => each.method === method && each.frame === frame && each.horizon === horizon);
  const rows = areasByLevel
    .get(level)
    .filter((area) => found?.misses[area.index] != null)
    .map((area) => ({ area, miss: found.misses[area.index] / 100 }));
  const title = text("backtest.misses", { years: horizon });
  const columns = [
    { key: "area", label: text("backtest.largest"), show: (area) => area.name, isText: true },
    { key: "miss", label: text("backtest.miss"), show: signedPercent },
  ];
  return subchart(
    title,
    element("p", { class: "note" }, text("backtest.missesNote")),
    atlas?.levels.includes(level) ? map(rows, title) : !atlas && element("p", { class: "note" }, text("backtest.noMap")),
    htmlTable({ columns, rows: d3.sort(rows, (row) => -Math.abs(row.miss)).slice(0, LISTED) }, title),
  );
}
