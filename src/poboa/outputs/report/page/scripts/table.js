// A view's numbers as a table on the page and as a CSV file. A table is {columns, rows}, and a column is
// {key, label, show, isText}: the file has the keys and the plain values, and the page the labels and what `show` gives.
import { report } from "report/data.js";
import { element } from "report/dom.js";
import { ownCredit } from "report/frame.js";
import { term, text, whole } from "report/language.js";

export const column = (key, show = whole) => ({ key, label: text(`columns.${key}`), show });

export const textColumn = (key, show = String) => ({ ...column(key, show), isText: true });

export const termColumn = (key, kind) => textColumn(key, (word) => (word ? term(kind, word) : ""));

export const scroller = (label, table) =>
  element("div", { class: "scroller", role: "region", tabindex: 0, "aria-label": label }, table);

export function htmlTable({ columns, rows }, caption, heading = (shown) => shown.label) {
  const shown = columns.filter((each) => each.label);
  const style = (each) => ({ class: each.isText ? "text" : null });
  const head = shown.map((each) =>
    element("th", { scope: "col", "aria-sort": each.sort, ...style(each) }, heading(each)),
  );
  const line = (row) => shown.map((each) => element("td", style(each), each.show(row[each.key] ?? null, row)));
  const body = rows.map((row) => element("tr", { class: row.isMarked && "marked" }, line(row)));
  const table = element("table", {}, element("thead", {}, element("tr", {}, head)), element("tbody", {}, body));
  return scroller(caption, table);
}

/** A spreadsheet would run text that starts like a formula. */
const inert = (value) => (typeof value === "string" && /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value);

/** Rows are of `area` unless they name their own. */
export function downloadCsv({ columns, rows }, area, name) {
  const keys = [...new Set(["area_code", "name", ...columns.map((each) => each.key), "source"])];
  const source = [report.synthetic && text("frame.synthetic"), ...report.credits, ownCredit()]
    .filter(Boolean)
    .join("; ");
  const records = rows.map((row) => ({ area_code: area.code, name: area.name, source, ...row }));
  const csv = d3.csvFormatRows([keys, ...records.map((record) => keys.map((key) => inert(record[key])))]);
  const href = URL.createObjectURL(new Blob(["\ufeff", csv, "\n"], { type: "text/csv;charset=utf-8" }));
  element("a", { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
