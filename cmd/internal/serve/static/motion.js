// Replaces the panels, and slides each cell from where it was to where it is.

function places(container) {
  const found = new Map();
  for (const panel of container.children) {
    const origin = panel.getBoundingClientRect();
    for (const cell of panel.querySelectorAll("[data-id]")) {
      const box = cell.getBoundingClientRect();
      const place = { x: box.left - origin.left, y: box.top - origin.top };
      found.set(cell, place);
      found.set(`${panel.dataset.strategy} id ${cell.dataset.id}`, place);
      // A victim, or a new record of an old key, comes from where that key was.
      if (!cell.closest(".before")) found.set(`${panel.dataset.strategy} key ${cell.dataset.key}`, place);
    }
  }
  return found;
}

export function replaceWithMotion(container, panels) {
  const first = !container.children.length;
  const before = places(container);
  container.replaceChildren(...panels);
  if (first || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  const after = places(container);
  for (const panel of panels) {
    for (const cell of panel.querySelectorAll("[data-id]")) {
      const { strategy } = panel.dataset;
      const from = before.get(`${strategy} id ${cell.dataset.id.replace(/^full /, "")}`) ?? before.get(`${strategy} key ${cell.dataset.key}`);
      const to = after.get(cell);
      if (from?.x === to.x && from.y === to.y) continue;
      const start = from ? { transform: `translate(${from.x - to.x}px, ${from.y - to.y}px)` } : { transform: "scale(.3)", opacity: 0 };
      cell.animate([start, { transform: "none", opacity: 1 }], { duration: 450, easing: "ease-in-out" });
    }
  }
}
