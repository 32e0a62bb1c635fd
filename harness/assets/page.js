// What all pages share. Users' text only ever becomes text nodes.
"use strict";
const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 8 });

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const label = (x, y, text, anchor = "middle") => svg("text", { x, y, "text-anchor": anchor }, text);

function table(header, rows, isMarked = () => false) {
  const cells = (tag, row) => row.map((cell) => html(tag, {}, ...[cell].flat()));
  const body = rows.map((row, place) => html("tr", { class: isMarked(row, place) ? "marked" : "" }, ...cells("td", row)));
  return html("table", {}, html("tr", {}, ...cells("th", header)), ...body);
}

function extent(values) {
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const margin = 0.1 * (high - low) || 1;
  return [low < 0 ? low - margin : low, high + margin];
}

// The next of 1, 2, 5, 10, 20 and so on.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((times) => times * power >= least);
}

// An empty plot with a labelled vertical axis. `x` takes a place, or with a second argument a length.
function frame(width, [left, right], [low, high]) {
  const plot = svg("svg", { viewBox: `0 0 ${width} 340`, width, role: "img" });
  const [start, floor] = [66, 300];
  const x = (value, isLength) => (isLength ? 0 : start) + ((value - (isLength ? 0 : left)) / (right - left)) * (width - start);
  const y = (value) => floor - ((value - low) / (high - low)) * (floor - 10);
  const step = roundStep((high - low) / 7);
  for (let line = Math.ceil(low / step); line * step <= high; line++) {
    const at = y(line * step);
    plot.append(svg("path", { d: `M${start} ${at}H${width}`, class: "grid" }), label(start - 6, at + 4, number(line * step + 0), "end"));
  }
  return { plot: Object.assign(plot, { floor }), x, y };
}
