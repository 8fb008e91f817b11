// Animates the change from one step to the next. The panels are simply replaced, and
// then each new cell slides from the place of the old cell that it stands for.

const SLIDE = { duration: 450, easing: "ease-in-out" };

// measureCells returns every cell with its position relative to its panel.
function measureCells(container) {
  const measured = [];
  for (const panel of container.children) {
    const origin = panel.getBoundingClientRect();
    for (const cell of panel.querySelectorAll("[data-id]")) {
      const box = cell.getBoundingClientRect();
      measured.push({
        cell,
        strategy: panel.dataset.strategy,
        x: box.left - origin.left,
        y: box.top - origin.top,
      });
    }
  }
  return measured;
}

// findOrigin returns the old cell that a new one comes from, if there is one.
function findOrigin(oldCells, { cell, strategy }) {
  const candidates = oldCells.filter((old) => old.strategy === strategy);

  // A record in the row before a prune has its old ID with a prefix.
  const id = cell.dataset.id.replace(/^full /, "");
  const sameCell = candidates.find((old) => old.cell.dataset.id === id);
  if (sameCell) return sameCell;

  // An evicted entry, or a new record for a known key, comes from where that key was.
  return candidates.findLast((old) => old.cell.dataset.key === cell.dataset.key && !old.cell.closest(".before-prune"));
}

// replaceWithMotion puts panels in container. It calls onReplaced before it measures
// them, so that the caller can finish the layout.
export function replaceWithMotion(container, panels, onReplaced) {
  const isFirstDrawing = container.children.length === 0;
  const oldCells = measureCells(container);
  container.replaceChildren(...panels);
  onReplaced();
  if (isFirstDrawing || matchMedia("(prefers-reduced-motion: reduce)").matches) return;

  for (const target of measureCells(container)) {
    const origin = findOrigin(oldCells, target);
    if (!origin) {
      target.cell.animate({ transform: ["scale(.3)", "none"], opacity: [0, 1] }, SLIDE);
    } else if (origin.x !== target.x || origin.y !== target.y) {
      const offset = `translate(${origin.x - target.x}px, ${origin.y - target.y}px)`;
      target.cell.animate({ transform: [offset, "none"] }, SLIDE);
    }
  }
}
