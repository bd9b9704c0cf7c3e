// Links, menus and the year slider.
import { report } from "report/data.js";
import { element } from "report/dom.js";
import { term, text } from "report/language.js";
import { go, link, note } from "report/state.js";

const PLAY_STEP_MS = 450;

/** A link that changes some options and keeps the others. `refreshLinks` keeps it true as the year changes. */
export const anchor = (changes, attributes, ...children) =>
  Object.assign(element("a", { href: link(changes), ...attributes }, children), { changes });

export function refreshLinks() {
  for (const node of document.links) if (node.changes) node.href = link(node.changes);
}

export const areaLink = (area) => anchor({ area: area.code }, { "data-area": area.code }, area.name);

/** A menu for one option of the address. There is none if there is nothing to choose. */
export function menu({ option, id = option, label, choices, value, name }) {
  if (choices.length < 2) return null;
  const options = choices.map((choice) =>
    element("option", { value: choice, selected: choice === value }, name(choice)),
  );
  const select = element("select", { id, onchange: () => go({ [option]: select.value }) }, options);
  return element("div", { class: "control" }, element("label", { for: id }, label), select);
}

export const scenarioMenu = (value) =>
  menu({
    option: "scenario",
    label: text("controls.scenario"),
    choices: report.scenarios,
    value,
    name: (scenario) => term("scenarios", scenario),
  });

/** A slider over `years`, which may have gaps, with a button that plays them. */
export function yearSlider(years, year, show) {
  const input = element("input", {
    id: "year",
    type: "range",
    min: 0,
    max: years.length - 1,
    value: years.indexOf(year),
  });
  const output = element("output", { for: "year", "aria-hidden": "true" });
  const describe = () => {
    output.textContent = years[input.value];
    input.setAttribute("aria-valuetext", years[input.value]);
  };
  input.addEventListener("input", () => {
    describe();
    show(years[input.value]);
  });
  input.addEventListener("change", () => {
    note({ year: years[input.value] });
    refreshLinks();
  });
  describe();
  const label = element("label", { for: "year" }, text("columns.year"));
  return element("div", { class: "control slider" }, label, element("div", {}, playButton(input), input, output));
}

function playButton(input) {
  let timer = null;
  const button = element("button", {
    id: "play",
    type: "button",
    class: "play",
    onclick: () => (timer ? stop() : start()),
  });
  const describe = () => {
    button.setAttribute("aria-label", text(timer ? "controls.pause" : "controls.play"));
    button.classList.toggle("playing", Boolean(timer));
  };
  const moveTo = (position) => {
    input.value = position;
    for (const type of ["input", "change"]) input.dispatchEvent(new Event(type));
  };
  const step = () => (input.isConnected && input.value !== input.max ? moveTo(Number(input.value) + 1) : stop());
  function start() {
    if (input.value === input.max) moveTo(0);
    timer = setInterval(step, PLAY_STEP_MS);
    describe();
  }
  function stop() {
    clearInterval(timer);
    timer = null;
    describe();
  }
  describe();
  return button;
}
