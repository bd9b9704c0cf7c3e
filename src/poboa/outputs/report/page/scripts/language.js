// Texts and numbers in the reader's language. The formats are spelt out, as not every browser knows Galician's.
import { report } from "report/data.js";
import { readBlock } from "report/dom.js";

const TEXTS = readBlock("texts");
export const LANGUAGES = Object.keys(TEXTS);
export const NO_VALUE = "–";

let texts;
let locale;

export function setLanguage(language) {
  texts = TEXTS[language];
  locale = d3.formatLocale({ ...texts.numbers, grouping: [3] });
  document.documentElement.lang = language;
}

export const languageName = (language) => TEXTS[language].language;

export const preferredLanguage = () =>
  navigator.languages.map((tag) => tag.split("-")[0]).find((code) => LANGUAGES.includes(code)) ?? "en";

/** The day on which the data set's years begin, such as 1 January. */
function yearStart() {
  const [month, day] = report.yearStart;
  return texts.calendar.day.replace("{day}", day).replace("{month}", texts.calendar.months.split(" ")[month - 1]);
}

/** The text at a dotted path, with its {placeholders} filled. */
export function text(path, values = {}) {
  const template = path.split(".").reduce((branch, key) => branch[key], texts);
  return template.replace(/\{(\w+)\}/g, (_, name) => (name === "yearStart" ? yearStart() : values[name]));
}

/** A word that comes from the data: translated if it is known, else as it is. */
export const term = (kind, word) => (Object.hasOwn(texts[kind], word) ? texts[kind][word] : word);

export const format = (specifier) => (value) => (value == null ? NO_VALUE : locale.format(specifier)(value));

const signed = (specifier) => (value) => format(value === 0 ? specifier : `+${specifier}`)(value);

export const whole = format(",.0f");
export const signedWhole = signed(",.0f");
export const percent = format(",.1%");
export const signedPercent = signed(",.1%");
export const tenths = format(",.1f");
export const hundredths = format(",.2f");
export const brief = format(",.4~f");
export const briefPercent = format(",.2~%");
