// Finding an area by name or code: an ARIA combobox that ignores case and accents.
import { areas } from "report/data.js";
import { byId, element, fill } from "report/dom.js";
import { term, text } from "report/language.js";
import { go } from "report/state.js";

const MOST_MATCHES = 30;
const input = byId("search");
const list = byId("matches");
let matches = [];
let active = 0;

const fold = (name) =>
  name
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[\s,]+/g, " ")
    .trim();

/** Lower is better: the whole name, with or without its article; its start; a word's start; anywhere. */
function rank(area, query) {
  const name = fold(area.name);
  const forms = [name, name.replace(/^(a|o|as|os|el|la|los|las) /, "")];
  if (forms.includes(query) || area.code.toLowerCase() === query) return 0;
  if (forms.some((form) => form.startsWith(query))) return 1;
  const words = query.split(" ");
  if (words.every((word) => ` ${name}`.includes(` ${word}`))) return 2;
  return words.every((word) => name.includes(word)) ? 3 : null;
}

function find(query) {
  const ranked = [...areas.values()].map((area) => ({ area, rank: rank(area, query) }));
  const found = ranked.filter((match) => match.rank !== null);
  const sorted = d3.sort(
    found,
    (match) => match.rank,
    (match) => -(match.area.depth ?? -1),
    (match) => fold(match.area.name),
  );
  return sorted.slice(0, MOST_MATCHES).map((match) => match.area);
}

function option(area, index) {
  const place = [term("levels", area.level), areas.get(area.parent)?.name].filter(Boolean).join(" · ");
  const attributes = { id: `match-${index}`, role: "option", "aria-selected": String(index === active) };
  return element("li", { ...attributes, onclick: () => choose(area) }, area.name, element("small", {}, place));
}

function show(isOpen) {
  list.hidden = !isOpen;
  input.setAttribute("aria-expanded", isOpen);
  const none = element("li", { role: "option", "aria-disabled": "true" }, text("search.none"));
  fill(list, matches.length ? matches.map(option) : none);
  const marked = isOpen && byId(`match-${active}`);
  if (!marked) return input.removeAttribute("aria-activedescendant");
  input.setAttribute("aria-activedescendant", marked.id);
  marked.scrollIntoView({ block: "nearest" });
}

function choose(area) {
  input.value = "";
  update();
  if (matchMedia("(pointer: coarse)").matches) input.blur();
  go({ area: area.code });
}

function update() {
  const query = fold(input.value);
  matches = query ? find(query) : [];
  active = 0;
  show(Boolean(query));
}

function press(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!matches.length) return;
  if (event.key === "Enter") choose(matches[active]);
  if (!step) return;
  event.preventDefault();
  active = (active + step + matches.length) % matches.length;
  show(true);
}

export function startSearch() {
  input.addEventListener("input", update);
  input.addEventListener("focus", update);
  input.addEventListener("keydown", press);
  input.addEventListener("blur", () => show(false));
  // Or the input would lose the focus, and the list close, before the click arrives.
  list.addEventListener("mousedown", (event) => event.preventDefault());
}

export function labelSearch() {
  input.placeholder = text("search.label");
  for (const node of [input, list]) node.setAttribute("aria-label", text("search.label"));
}
