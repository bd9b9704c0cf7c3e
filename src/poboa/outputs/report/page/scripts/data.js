// The build's figures, and ways to look them up.
import { readBlock } from "report/dom.js";

export const OBSERVED = "observed";
export const report = readBlock("summary");
export const areas = new Map(report.areas.map((area, index) => [area.code, { ...area, index }]));
export const home = areas.get(report.home);
export const areasByLevel = d3.group(areas.values(), (area) => area.level);

export function details(area) {
  area.details ??= readBlock(`details-${area.index}`);
  return area.details;
}

/** The indicators of a scenario, as an object for each year. */
export function yearly(area, scenario) {
  const columns = Object.entries(area.series[scenario] ?? { year: [] });
  return (area.series[scenario]?.year ?? []).map((_, index) => ({
    scenario,
    ...Object.fromEntries(columns.map(([name, values]) => [name, values[index]])),
  }));
}

export function figure(area, scenario, year, name) {
  const series = area.series[scenario];
  return series?.[name][series.year.indexOf(year)] ?? null;
}

/** The change in the population from the base year to the last, as a share. */
export function growth(area, scenario) {
  const [first, last] = [report.baseYear, report.lastYear].map((year) => figure(area, scenario, year, "population"));
  return first ? last / first - 1 : null;
}

/** `subject` is an age group, `births` or `deaths`. */
export function interval(area, scenario, subject, year) {
  const found = details(area).intervals[scenario]?.[subject];
  const bounds = found?.bounds[year - found.firstYear];
  if (!bounds) return undefined;
  const [lower, upper, lower_95, upper_95] = bounds;
  return { lower, upper, lower_95, upper_95, basis: found.basis, isExtrapolated: !(year <= found.lastTested) };
}

/** Men and women by age group on 1 January. */
export function pyramid(area, scenario, year) {
  const counts = details(area).pyramids[scenario][year];
  const size = report.ageGroups.length;
  return report.ageGroups.map(([from, to], index) => ({ from, to, M: counts[index], F: counts[size + index] }));
}

export const isProvisional = (area, year) => details(area).statuses[year] === "provisional";

export const groupsOf = (area) =>
  [...areas.values()].filter((group) => group.depth === null && group.parts.includes(area.code));

/** From the top of the tree down. A group lies in whatever holds all of its members. */
export function ancestors(area) {
  if (area.depth === null) {
    const chains = area.parts.map((code) => ancestors(areas.get(code)));
    return [...d3.intersection(...chains)];
  }
  const parent = areas.get(area.parent);
  return parent ? [...ancestors(parent), parent] : [];
}

/** The codes of the undivided areas that make up an area or group. */
export function leaves(area) {
  area.leaves ??= area.parts.length ? area.parts.flatMap((code) => leaves(areas.get(code))) : [area.code];
  return area.leaves;
}
