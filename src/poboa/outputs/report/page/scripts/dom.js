// Building elements. Strings only ever become text nodes or attribute values, so no name is read as markup.

export const byId = (id) => document.getElementById(id);

export const readBlock = (id) => JSON.parse(byId(id).textContent);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** Attributes named `on...` are listeners. Those that are null or false are left out, as are such children. */
export function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) node.setAttribute(name, value);
  }
  node.append(...present(children));
  return node;
}

export function fill(node, ...children) {
  node.replaceChildren(...present(children));
}

/** Runs `redraw`, and hands the focus to the new element with the id of the one that had it. */
export function keepingFocus(redraw) {
  const { id } = document.activeElement;
  redraw();
  if (id) byId(id)?.focus({ preventScroll: true });
}
