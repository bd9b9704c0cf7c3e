// Draws the page, and again whenever its address or its width changes.
import { report } from "report/data.js";
import { byId, keepingFocus } from "report/dom.js";
import { drawFrame } from "report/frame.js";
import { drawHeadline } from "report/headline.js";
import { setLanguage, text } from "report/language.js";
import { drawMap } from "report/map.js";
import { chosenView, drawPanel } from "report/panel.js";
import { startSearch } from "report/search.js";
import { current } from "report/state.js";

let shown = { area: null, width: 0 };

/** Shows the new area's name if it is out of sight, and gives it the focus if the link that was followed is gone. */
function arrive() {
  if (byId("panel").getBoundingClientRect().top < 0) byId("headline").scrollIntoView();
  if (document.activeElement === document.body) byId("name").focus({ preventScroll: true });
}

function draw() {
  const state = current();
  setLanguage(state.language);
  document.title = [
    state.area.name,
    text(`tabs.${chosenView()}`),
    text("frame.title"),
    report.synthetic && text("frame.synthetic"),
  ]
    .filter(Boolean)
    .join(" · ");
  keepingFocus(() => [drawFrame, drawHeadline, drawMap, drawPanel].forEach((drawPart) => drawPart(state)));
  if (shown.area && shown.area !== state.area) {
    byId("announcer").textContent = state.area.name;
    arrive();
  }
  shown = { area: state.area, width: byId("panel").clientWidth };
}

startSearch();
draw();
addEventListener("hashchange", draw);
new ResizeObserver(() => byId("panel").clientWidth !== shown.width && requestAnimationFrame(draw)).observe(
  byId("panel"),
);
