// Price, position and profit on one axis of trading time, and the calendar that leads into them.
const COLOURS = ["#1f6fb4", "#c2571a", "#2a8558", "#8a4fb0", "#a08400"];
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

function drawBands(chart, bands) {
  const { ctx, bbox } = chart;
  for (const [start, end, isAlarm] of bands) {
    const [from, to] = [Math.max(start, view[0]), Math.min(end ?? view[1], view[1])].map((at) => chart.valToPos(at, "x", true));
    ctx.fillStyle = isAlarm ? "#d4303066" : "#8884";
    if (from <= to) ctx.fillRect(from, bbox.top, Math.max(to - from, isAlarm ? 2 : 0), bbox.height);
  }
}

function chart(id, height, times, lines, bands = []) {
  const stepped = uPlot.paths.stepped({ align: 1 });
  const grid = { stroke: "#8882" };
  const shown = (_, value) => (value === null ? "-" : number(+value.toPrecision(10)));
  const options = {
    width: $(id).clientWidth,
    height,
    scales: { x: { time: false } },
    axes: [
      { splits, values: (_, ticks) => ticks.map(tickLabel), grid },
      { size: 66, values: (_, ticks) => ticks.map(number), grid },
    ],
    series: [
      { label: "time", value: (_, at) => (at === null ? "-" : when(at).join(" ")) },
      ...lines.map(({ values, ...line }) => ({ paths: stepped, points: { show: false }, value: shown, ...line })),
    ],
    cursor: { sync: { key: "time" }, drag: { setScale: false }, bind: { dblclick: () => () => zoom(...allTime()) } },
    hooks: {
      drawAxes: [(it) => drawBands(it, bands)],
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

function showCharts({ series, quoters, corridors, bands }) {
  // An empty string repeats the value before it.
  const columns = series.map((column) => {
    let last;
    return column.map((value) => (last = value === "" ? last : value));
  });
  const [times, low, high, last, centre] = columns;
  const ofQuoters = (offset, what) =>
    quoters.map((name, place) => ({
      label: `${name} ${what}`,
      values: columns[5 + 4 * place + offset],
      stroke: COLOURS[place % COLOURS.length],
    }));
  const edges = (name, centres, width, dash) =>
    (width ? [1, -1] : []).map((sign) => ({
      label: `${name} ${sign > 0 ? "top" : "bottom"}`,
      values: centres.map((price) => price + sign * (width[0] * price + width[1])),
      stroke: "#999", dash,
      // A wide corridor would flatten the price.
      auto: name === "dynamic" && width[0] + width[1] / centres[0] <= 0.03,
    }));
  const extremes = [["high", high], ["low", low]].map(([name, values]) => ({ label: name, values, stroke: "#2226" }));
  charts.splice(0).forEach((it) => it.destroy());
  $("accounts").hidden = quoters.length === 0;
  chart("price", 380, times, [
    ...edges("dynamic", last, corridors[0], [2, 3]),
    ...edges("static", centre, corridors[1], [8, 4]),
    ...ofQuoters(0, "bid"),
    ...ofQuoters(1, "ask"),
    ...extremes,
    { label: "last price", values: last, stroke: "#111", width: 1.5 },
  ], bands);
  if (quoters.length > 0) {
    chart("position", 190, times, ofQuoters(2, "position"));
    chart("profit", 190, times, ofQuoters(3, "profit before fees"));
  }
  zoom(...allTime());
}

function showCalendars({ calendars }) {
  const cell = (minimum) => ([date, presence, text, lost]) => {
    const verdict = presence === null ? "" : 100 * presence < minimum ? "missed" : presence < 0.99 ? "dented" : "kept";
    const attributes = { class: `day ${verdict}`, style: `grid-column:${new Date(date).getUTCDay() || 7}` };
    const button = html("button", attributes, html("small", {}, date.slice(5)), html("strong", {}, text), ...lost.map((it) => html("small", {}, it)));
    button.onclick = () => {
      const start = days.indexOf(date) * daySpan[1];
      zoom(start, start + daySpan[1]);
      $("market").scrollIntoView();
    };
    return button;
  };
  $("presence").hidden = calendars.length === 0;
  $("calendars").replaceChildren(...calendars.flatMap(({ name, minimum, days }) =>
    [html("h3", {}, name), html("div", { class: "calendar" }, ...days.map(cell(minimum)))]));
}

for (const [id, from, to] of [["zoom-in", 0.3, 0.7], ["zoom-out", -0.75, 1.75], ["earlier", -0.5, 0.5], ["later", 0.5, 1.5]]) {
  $(id).onclick = () => zoom(...[from, to].map((share) => view[0] + share * (view[1] - view[0])));
}
$("zoom-all").onclick = () => zoom(...allTime());
addEventListener("resize", () => charts.forEach((it) => it.setSize({ width: $("price").clientWidth, height: it.height })));
