// The tabs, and the chosen view with its controls, notes, table and buttons.
//
// A view is a function of {area, scenario, year, width}. It gives {title, subtitle, controls, figure, notes, table},
// and `years` and `year` if it has a slider.
import { anchor, yearSlider } from "report/controls.js";
import { byId, element, fill } from "report/dom.js";
import { text } from "report/language.js";
import { chosen, link } from "report/state.js";
import { downloadCsv, htmlTable } from "report/table.js";
import { comparison } from "report/views/comparison.js";
import { components } from "report/views/components.js";
import { indicators } from "report/views/indicators.js";
import { migration } from "report/views/migration.js";
import { population } from "report/views/population.js";
import { pyramid } from "report/views/pyramid.js";
import { sources } from "report/views/sources.js";

const VIEWS = { population, pyramid, components, indicators, migration, comparison, sources };
const COPIED_FOR_MS = 2000;
let isTableOpen = false;

export const chosenView = () => chosen("view", Object.keys(VIEWS));

function drawTabs(name) {
  const tab = (view) =>
    anchor({ view, year: null }, { id: `tab-${view}`, "aria-current": view === name && "page" }, text(`tabs.${view}`));
  byId("tabs").setAttribute("aria-label", text("frame.views"));
  fill(byId("tabs"), Object.keys(VIEWS).map(tab));
}

/** The table is built only when it is opened. */
function foldedTable(view) {
  const holder = element("div");
  const show = () => fill(holder, isTableOpen && htmlTable(view.table, view.title));
  const ontoggle = ({ target }) => {
    isTableOpen = target.open;
    show();
  };
  show();
  const summary = element("summary", { id: "show-table" }, text("actions.table"));
  return element("details", { class: "numbers", open: isTableOpen, ontoggle }, summary, holder);
}

async function copyLink(button, changes) {
  const address = new URL(link(changes), location.href).href;
  try {
    await navigator.clipboard.writeText(address);
  } catch {
    prompt(text("actions.link"), address);
    return;
  }
  button.textContent = byId("announcer").textContent = text("actions.copied");
  setTimeout(() => (button.textContent = text("actions.link")), COPIED_FOR_MS);
}

function actions(name, view, area) {
  const file = [name, area.code, view.year].filter(Boolean).join("-");
  const button = (id, onclick) => element("button", { id, type: "button", onclick }, text(`actions.${id}`));
  return [
    view.table.rows.length > 0 && button("download", () => downloadCsv(view.table, area, file)),
    button("link", ({ target }) => copyLink(target, { view: name, year: view.year ?? null })),
  ];
}

export function drawPanel(state) {
  const name = chosenView();
  const [heading, buttons, controls, body] = ["heading", "actions", "controls", "body"].map((part) =>
    element("div", { class: part }),
  );
  drawTabs(name);
  const width = byId("panel").clientWidth;

  function show(year) {
    const view = VIEWS[name]({ ...state, year, width });
    const notes = (view.notes ?? []).map((note) => note && element("p", { class: "note" }, note));
    const hasTable = !view.isTable && view.table.rows.length > 0;
    fill(heading, element("h2", {}, view.title), element("p", {}, view.subtitle));
    fill(buttons, actions(name, view, state.area));
    fill(body, view.figure, notes, hasTable && foldedTable(view));
    return view;
  }

  // The controls outlive a change of year, so that the slider can be dragged.
  const view = show();
  fill(controls, view.controls, view.years?.length > 1 && yearSlider(view.years, view.year, show));
  fill(byId("panel"), heading, buttons, controls, body);
}
