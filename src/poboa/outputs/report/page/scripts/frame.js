// The masthead and the footer.
import { anchor } from "report/controls.js";
import { home, interval, report } from "report/data.js";
import { byId, element, fill } from "report/dom.js";
import { LANGUAGES, languageName, term, text } from "report/language.js";
import { labelSearch } from "report/search.js";

export const ownCredit = () =>
  text("frame.computed", {
    version: report.version,
    edition: term("settings", report.edition),
    method: term("settings", report.method),
    base: report.baseYear,
  });

function languageLink(language, chosen) {
  const attributes = { id: `lang-${language}`, lang: language, title: languageName(language) };
  return anchor({ lang: language }, { ...attributes, "aria-current": language === chosen }, language.toUpperCase());
}

/** With the notices that every page has. */
export function drawLanguages(language) {
  byId("languages").setAttribute("aria-label", text("frame.language"));
  fill(
    byId("languages"),
    LANGUAGES.map((code) => languageLink(code, language)),
  );
  byId("synthetic").hidden = !report.synthetic;
  fill(byId("synthetic"), report.synthetic && text("frame.synthetic"));
  fill(byId("licences"), text("frame.licences"));
}

export function drawFrame({ area, scenario, language }) {
  const brand = byId("brand");
  brand.href = `#${new URLSearchParams({ area: home.code, lang: language })}`;
  fill(brand, element("strong", {}, report.name), element("span", {}, text("frame.title")));
  drawLanguages(language);
  labelSearch();
  const isBorrowed = interval(area, scenario, "total", report.lastYear)?.basis === "borrowed";
  const credits = [
    isBorrowed && `* ${text("population.borrowed")}`,
    text("frame.caution"),
    report.credits.join(" · "),
    ownCredit(),
  ];
  fill(
    byId("credits"),
    credits.map((line) => line && element("p", {}, line)),
  );
}
