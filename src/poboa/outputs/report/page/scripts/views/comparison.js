// All the areas of a level in a table that can be sorted. It holds the numbers of the map.
import { anchor, areaLink, menu, scenarioMenu } from "report/controls.js";
import { areas, areasByLevel, leaves } from "report/data.js";
import { term, text } from "report/language.js";
import { chosenLevel, comparableLevels, measures } from "report/measures.js";
import { chosen } from "report/state.js";
import { htmlTable, textColumn } from "report/table.js";

const ORDERS = ["descending", "ascending"];

/** The areas of a level that lie in `area`, or all of them if that leaves nothing to compare. */
function compared(area, level) {
  const inside = new Set(leaves(area));
  const all = areasByLevel.get(level);
  const parts = all.filter((each) => leaves(each).every((code) => inside.has(code)));
  return parts.length > 1 ? { members: parts, within: area } : { members: all };
}

function sorted(rows, key, order) {
  const collator = new Intl.Collator("es");
  const compare = key === "name" ? collator.compare : d3.ascending;
  const ascending = d3.sort(
    rows.filter((row) => row[key] !== null),
    (a, b) => compare(a[key], b[key]),
  );
  return [...(order === "ascending" ? ascending : ascending.reverse()), ...rows.filter((row) => row[key] === null)];
}

function sortLink({ key, label, sort }) {
  const order = sort ? ORDERS.find((other) => other !== sort) : key === "name" ? "ascending" : "descending";
  return anchor({ sort: key, order }, { id: `sort-${key}` }, label);
}

export function comparison({ area, scenario }) {
  const level = chosenLevel(area, comparableLevels);
  const { members, within } = compared(area, level);
  const figures = measures();
  const sort = chosen("sort", [...figures.map(({ key }) => key), "name"]);
  const order = chosen("order", ORDERS);
  const rows = members.map((each) => ({
    area_code: each.code,
    name: each.name,
    level,
    scenario,
    isMarked: each === area,
    ...Object.fromEntries(figures.map(({ key, value }) => [key, value(each, scenario)])),
  }));
  const columns = [
    textColumn("name", (_, row) => areaLink(areas.get(row.area_code))),
    { key: "level" },
    { key: "scenario" },
    ...figures,
  ];
  const table = {
    columns: columns.map((each) => ({ ...each, sort: each.key === sort && order })),
    rows: sorted(rows, sort, order),
  };
  const title = [term("plurals", level), within?.name].filter(Boolean).join(": ");
  return {
    title,
    subtitle: text("comparison.subtitle", { count: rows.length }),
    controls: [
      scenarioMenu(scenario),
      menu({
        option: "level",
        label: text("controls.level"),
        choices: comparableLevels,
        value: level,
        name: (each) => term("plurals", each),
      }),
    ],
    figure: htmlTable(table, title, sortLink),
    isTable: true,
    table,
  };
}
