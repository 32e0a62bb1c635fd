// The debrief's charts. A line holds each value until its next point, and null is a gap.
function stairs(points, end, x, y) {
  const step = ([at, value], place) => {
    if (value === null) return "";
    const isJoined = place > 0 && points[place - 1][1] !== null;
    return `${isJoined ? "V" : `M${x(at)} `}${y(value)}H${x(Math.min(points[place + 1]?.[0] ?? end, end))}`;
  };
  return svg("path", { d: points.filter(([at]) => at <= end).map(step).join("") });
}

function timeLabel(seconds, end) {
  if (end > 7200) return `${number(Math.round(seconds / 3600))} h`;
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

function drawChart({ axis: [unit, length], lines, mark }, width) {
  const end = Math.max(length, 1);
  const values = lines.flatMap((line) => line.points.map(([, value]) => value)).filter((it) => it !== null);
  if (values.length === 0) return html("p", { class: "quiet" }, "Nothing happened that could be drawn.");
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = 0.08 * (high - low) || 0.01 * high;
  const { plot, x, y } = frame(width, [0, end * 1.02], [low - margin, high + margin]);
  const least = (end * 70) / width;
  const clockSteps = end > 7200 ? [3600, 7200, 21600] : [1, 5, 15, 30, 60, 120, 300, 600, 1800];
  const step = unit === "time" ? clockSteps.find((it) => it >= least) ?? 3600 * roundStep(least / 3600) : roundStep(Math.max(least, 1));
  for (let at = 0; at <= end && x(at) < width - 14; at += step) plot.append(label(x(at), plot.floor + 18, unit === "time" ? timeLabel(at, end) : number(at)));
  plot.append(label(width, plot.floor + 36, unit === "time" ? "time on the market's clock, from the start" : unit, "end"));
  if (mark) plot.append(svg("path", { d: `M${x(mark[0])} 22V${plot.floor}`, class: "guide" }), label(x(mark[0]), 16, mark[1], "end"));
  for (const { style, points } of lines) {
    const dots = () => points.filter(([at]) => at <= end).map(([at, value]) => svg("circle", { cx: x(at), cy: y(value), r: points.length > 200 ? 1.5 : 3 }));
    plot.append(svg("g", { class: style }, ...(style === "dots" ? dots() : [stairs(points, end, x, y)])));
  }
  return plot;
}

function legend(lines) {
  const sample = (style) => (style === "dots" ? svg("circle", { cx: 12, cy: 5, r: 3 }) : svg("path", { d: "M0 5H24" }));
  const entry = ({ name, style }) => html("span", {}, svg("svg", { width: 24, height: 10, class: style }, sample(style)), name);
  return html("div", { class: "legend" }, ...lines.filter((it) => it.points.length > 0).map(entry));
}

document.querySelectorAll(".charts").forEach((place, round) => {
  const boxes = data[round].map((chart) => html("div", {}, html("h3", {}, chart.title), legend(chart.lines)));
  place.append(...boxes);
  boxes.forEach((box, chart) => box.append(drawChart(data[round][chart], box.clientWidth)));
});
