// Profit against one varied setting, with a line for each combination of the others.
const COLOURS = ["#1f6fb4", "#c2571a", "#2a8558", "#8a4fb0", "#a08400", "#b0376e", "#00807f", "#62625c"];
const [currency, points] = data;
const valuesOf = (key) => [...new Set(points.map((it) => it.settings[key]))];
const varied = Object.keys(points[0].settings).filter((key) => valuesOf(key).length > 1);

// Numbers with one unit stand at their true places, and anything else at even steps.
function places(values) {
  const parts = values.map((it) => /^(-?\d+(?:\.\d+)?)(\D*)$/.exec(it));
  const isNumeric = parts.every((it) => it && it[2] === parts[0][2]) && new Set(parts.map((it) => +it[1])).size === values.length;
  return new Map(values.map((it, place) => [it, isNumeric ? +parts[place][1] : place]));
}

function draw(key) {
  const [place, width] = [places(key ? valuesOf(key) : ["as written"]), Math.min($("plot").clientWidth, 900)];
  const at = (point) => place.get(point.settings[key] ?? "as written");
  const [least, most] = [Math.min(...place.values()), Math.max(...place.values())];
  const margin = 0.1 * (most - least) || 1;
  const profits = points.flatMap((it) => it.profit).filter((it) => it !== null);
  const { plot, x, y } = frame(width, [least - margin, most + margin], extent([0, ...profits]));
  let taken = -Infinity;
  for (const [text, value] of [...place].sort((a, b) => a[1] - b[1])) {
    if (x(value) - 4 * text.length < taken) continue;
    plot.append(label(x(value), plot.floor + 18, text));
    taken = x(value) + 4 * text.length;
  }
  plot.append(label(width, plot.floor + 36, key ?? "", "end"), svg("path", { d: `M${x(least - margin)} ${y(0)}H${width}`, class: "guide" }));
  const lines = [...Map.groupBy(points, (it) => varied.filter((other) => other !== key).map((other) => `${other} = ${it.settings[other]}`).join(", "))];
  lines.forEach(([, line], number) => {
    // Side by side, so that the intervals can be told apart.
    const across = (point) => x(at(point)) + (number - (lines.length - 1) / 2) * Math.min(7, 28 / lines.length);
    const dot = (it) => {
      const [low, mean, high] = it.profit;
      const circle = (r, kind) => svg("circle", { cx: across(it), cy: y(mean), r, class: kind });
      const bar = svg("path", { d: `M${across(it)} ${y(low ?? mean)}V${y(high ?? mean)}` });
      return svg("g", { class: "point" }, svg("title", {}, `${it.cells[0]}: ${it.cells[1]}`), bar, it.best ? circle(9, "hollow") : "", circle(4.5, it.is_compliant ? "solid" : "hollow"));
    };
    const course = line.toSorted((a, b) => at(a) - at(b)).map((it) => `${across(it)} ${y(it.profit[1])}`);
    plot.append(svg("g", { style: `color:${COLOURS[number % COLOURS.length]}` }, svg("path", { d: `M${course.join("L")}`, class: "thin" }), ...line.map(dot)));
  });
  $("heading").textContent = `Mean net profit${currency && ` in ${currency}`}${key ? `, by ${key}` : ""}`;
  $("legend").replaceChildren(...lines.filter(([name]) => name).map(([name], number) => html("span", { style: `color:${COLOURS[number % COLOURS.length]}` }, `● ${name}`)));
  $("plot").replaceChildren(plot);
}

varied.sort((a, b) => valuesOf(b).length - valuesOf(a).length);
$("key").append(...varied.map((it) => html("option", { value: it }, it)));
$("key").onchange = () => draw($("key").value);
$("choice").hidden = varied.length < 2;
draw(varied[0]);
