// Helpers that build elements. A string child always becomes a text node, so text from
// a script can never be read as HTML.

export function byId(id) {
  return document.getElementById(id);
}

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

export function svgElement(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export function button(onClick, ...children) {
  const node = element("button", "", ...children);
  node.type = "button";
  node.addEventListener("click", onClick);
  return node;
}
