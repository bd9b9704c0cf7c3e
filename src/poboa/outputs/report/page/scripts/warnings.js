// What is doubtful in an area's figures, in the reader's language.
import { details } from "report/data.js";
import { element } from "report/dom.js";
import { hundredths, term, text, whole } from "report/language.js";

const figure = (value) => (Math.abs(value) >= 100 || Number.isInteger(value) ? whole(value) : hundredths(value));

const sentence = ({ warning, subject, name, year, found, expected }) =>
  text(`warnings.${warning}`, {
    area: name,
    subject: term("warningSubjects", subject),
    year,
    found: figure(found),
    expected: figure(expected),
  });

export function warnings(area) {
  const items = Object.values(details(area).warnings).map((each) => element("li", {}, sentence(each)));
  const title = element("h2", {}, text("headline.warnings"));
  return items.length > 0 && element("aside", { id: "warnings", class: "warnings" }, title, element("ul", {}, items));
}
