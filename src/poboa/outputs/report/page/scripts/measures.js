// The figures by which areas are compared, on the map and in the table.
import { areas, areasByLevel, figure, growth, report } from "report/data.js";
import { percent, signedPercent, tenths, text, whole } from "report/language.js";
import { chosen } from "report/state.js";

const { baseYear, lastYear } = report;

const inYear = (name, year, show) => ({
  key: `${name}_${year}`,
  label: text(`measures.${name}`, { year }),
  value: (area, scenario) => figure(area, scenario, year, name),
  isCount: name === "population",
  show,
});

export const measures = () => [
  inYear("population", baseYear, whole),
  inYear("population", lastYear, whole),
  {
    key: "growth",
    label: text("measures.growth", { base: baseYear, year: lastYear }),
    value: growth,
    show: signedPercent,
  },
  inYear("share_65_plus", baseYear, percent),
  inYear("share_65_plus", lastYear, percent),
  inYear("mean_age", lastYear, tenths),
];

export const comparableLevels = [...areasByLevel].filter(([, members]) => members.length > 1).map(([level]) => level);

/** The level of the address, else the area's own, else the lowest. */
export function chosenLevel(area, levels) {
  const lowest = d3.greatest(areas.values(), (each) => each.depth ?? -1).level;
  return chosen(
    "level",
    levels,
    [area.level, lowest].find((level) => levels.includes(level)) ?? levels[0] ?? area.level,
  );
}
