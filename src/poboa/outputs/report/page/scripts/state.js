// What is on show. It lives in the address, so that every view has a link and the Back button works.
import { areas, home, report } from "report/data.js";
import { LANGUAGES, preferredLanguage } from "report/language.js";

const given = () => new URLSearchParams(location.hash.slice(1));

/** An option of the address, or the first of `choices` if it is none of them. */
export function chosen(name, choices, fallback = choices[0]) {
  const value = given().get(name);
  return choices.find((choice) => String(choice) === value) ?? fallback;
}

export const current = () => ({
  area: areas.get(given().get("area")) ?? home,
  scenario: chosen("scenario", report.scenarios),
  language: chosen("lang", LANGUAGES, preferredLanguage()),
});

/** The address after some changes, where null removes an option. */
export function link(changes = {}) {
  const options = given();
  const { area, language } = current();
  for (const [name, value] of Object.entries({ area: area.code, lang: language, ...changes })) {
    if (value === null) options.delete(name);
    else options.set(name, value);
  }
  return `#${options}`;
}

export function go(changes) {
  location.hash = link(changes);
}

/** Changes the address without a redraw, and without a step in the history. */
export function note(changes) {
  history.replaceState(null, "", link(changes));
}
