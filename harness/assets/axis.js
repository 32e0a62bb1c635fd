// Charts on one axis of trading time, which zoom together.
let charts = [];
let view = [0, 1];

const allTime = () => [0, Math.max(days.length, 1) * daySpan[1]];

function when(at, digits = 8) {
  const day = Math.max(0, Math.min(Math.floor(at / daySpan[1]), days.length - 1));
  const seconds = Math.max(0, at - day * daySpan[1] + daySpan[0]);
  return [days[day], new Date(1000 * seconds).toISOString().slice(11, 11 + digits)];
}

function zoom(from, to) {
  const [, end] = allTime();
  const length = Math.min(Math.max(to - from, 10), end);
  from = Math.max(0, Math.min(from, end - length));
  view = [from, from + length];
  charts.forEach((chart) => chart.setScale("x", { min: view[0], max: view[1] }));
  $("range").value = view.map((at) => when(at).join(" ")).join(" to ");
}

// Whole days where many show, and round times of day otherwise.
function splits(chart, _, from, to) {
  const [start, length] = daySpan;
  const least = ((to - from) * 85) / chart.width;
  const step = [1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10800].find((it) => it >= least);
  const found = [];
  for (let day = Math.floor(from / length); day * length <= to; day += Math.ceil(least / length)) {
    if (!step) found.push(day * length);
    const first = Math.ceil((Math.max(0, from - day * length) + start) / step) * step - start;
    for (let at = first; at < length && day * length + at <= to; at += step) found.push(day * length + at);
  }
  return found.filter((at) => at >= from && at < allTime()[1]);
}

function tickLabel(at) {
  const [day, time] = when(at, view[1] - view[0] < 600 ? 8 : 5);
  return at % daySpan[1] === 0 ? day.slice(5) : days.length > 1 ? `${time}\n${day.slice(5)}` : time;
}

function clipped(chart, draw) {
  const { ctx, bbox } = chart;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  draw(ctx, (at) => chart.valToPos(at, "x", true), (value) => chart.valToPos(value, "y", true), bbox);
  ctx.restore();
}

function jumpTo(from, to) {
  zoom(from, to);
  $("market").scrollIntoView();
}

// `extras` may have the `range` of the values, and functions that draw `under` and `over` the lines.
function chart(id, height, times, lines, { range, under = () => {}, over = () => {} } = {}) {
  const stepped = uPlot.paths.stepped({ align: 1 });
  const grid = { stroke: "#8882" };
  const shown = (_, value) => (value === null ? "-" : number(+value.toPrecision(10)));
  const options = {
    width: $(id).clientWidth,
    height,
    legend: { show: lines.some((it) => it.label) },
    scales: { x: { time: false }, y: range ? { range } : {} },
    axes: [
      { splits, values: (_, ticks) => ticks.map(tickLabel), grid },
      { size: 66, space: Math.min(30, height / 9), values: (_, ticks) => ticks.map(number), grid },
    ],
    series: [
      { label: "time", value: (_, at) => (at === null ? "-" : when(at).join(" ")) },
      ...lines.map(({ values, ...line }) => ({ paths: stepped, points: { show: false }, value: shown, ...line })),
    ],
    cursor: { sync: { key: "time" }, drag: { setScale: false }, bind: { dblclick: () => () => zoom(...allTime()) } },
    hooks: {
      drawAxes: [(it) => clipped(it, under)],
      draw: [(it) => clipped(it, over)],
      setSelect: [(it) => {
        const { left, width } = it.select;
        if (width < 4) return;
        const [from, to] = [left, left + width].map((place) => it.posToVal(place, "x"));
        charts.forEach((other) => other.setSelect({ width: 0, height: 0 }, false));
        zoom(from, to);
      }],
    },
  };
  charts.push(new uPlot(options, [times, ...lines.map((line) => line.values)], $(id)));
}

for (const [id, from, to] of [["zoom-in", 0.3, 0.7], ["zoom-out", -0.75, 1.75], ["earlier", -0.5, 0.5], ["later", 0.5, 1.5]]) {
  $(id).onclick = () => zoom(...[from, to].map((share) => view[0] + share * (view[1] - view[0])));
}
$("zoom-all").onclick = () => zoom(...allTime());
addEventListener("resize", () => charts.forEach((it) => it.setSize({ width: $("price").clientWidth, height: it.height })));
