// Building pages. Users' text only ever becomes text nodes.
export const $ = (id) => document.getElementById(id);

export function html(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((it) => it !== null && it !== undefined && it !== false));
  return element;
}

// Shows the element with this text, or hides it if there is none.
export function say(id, text) {
  $(id).hidden = !text;
  write($(id), text || "");
}

export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const row = (tag, cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, cell)));

// Keeps one child for each key, because a button that is replaced under a finger loses the tap.
export function keyed(parent, items, key, make, update) {
  const old = new Map([...parent.children].map((child) => [child.dataset.key, child]));
  const keys = new Set(items.map(key));
  old.forEach((child, name) => keys.has(name) || child.remove());
  items.forEach((item, place) => {
    const child = old.get(key(item, place)) ?? make(item);
    child.dataset.key = key(item, place);
    if (parent.children[place] !== child) parent.insertBefore(child, parent.children[place] ?? null);
    update(child, item);
  });
}

let rules = null;

// A rule's id, which gives way to the rule itself on a tap.
export function ruleLink(id) {
  const unfold = async (event) => {
    event.preventDefault();
    rules ??= await (await fetch("/rules.json")).json();
    link.replaceWith(`Rule ${id}: ${rules.find((it) => it[0] === id)[2]}`);
  };
  const link = html("a", { href: "#", className: "rule", onclick: unfold }, `Rule ${id}`);
  return link;
}

// A browser may refuse to store anything. The page then works until it is reloaded.
export function stored(storage, key, value) {
  try {
    if (value !== undefined) window[storage].setItem(key, value);
    return window[storage].getItem(key);
  } catch {
    return null;
  }
}
