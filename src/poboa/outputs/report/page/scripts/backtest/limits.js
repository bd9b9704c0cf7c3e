// How often the intervals held the truth, and what could not be scored.
import { subchart } from "report/charts.js";
import { report } from "report/data.js";
import { percent, term, text, whole } from "report/language.js";
import { htmlTable } from "report/table.js";

const COVERED = ["total", "0-19", "20-64", "65+", "births", "deaths"];

const section = (title, columns, rows) => rows.length > 0 && subchart(title, htmlTable({ columns, rows }, title));

const words = (key, label, kind) => ({ key, label, show: (word) => term(kind, word), isText: true });

export const coverage = (method) =>
  section(
    text("backtest.coverage", { method: term("backtestMethods", method) }),
    [
      words("age_group", text("backtest.subject"), "backtestSubjects"),
      { key: "coverage", label: text("population.interval"), show: percent },
      { key: "coverage_95", label: text("population.wideInterval"), show: percent },
    ],
    COVERED.flatMap((each) => report.coverage.filter((row) => row.method === method && row.age_group === each)),
  );

export const unscored = (level) =>
  section(
    text("backtest.unscored"),
    [
      { ...words("subject", text("backtest.subject")), show: (word) => term("backtestMethods", term("backtestSubjects", word)) },
      { key: "launches", label: text("backtest.launch"), show: (years) => years.join(", "), isText: true },
      { key: "areas", label: text("backtest.areas"), show: (areas, row) => `${whole(areas)} / ${whole(row.of_areas)}` },
    ],
    report.unscored.filter((row) => row.level === level),
  );
