// The price over the book's depth, the volume, and each participant's position, profit and drawdown.
const COLOURS = ["#c2571a", "#8a4fb0", "#a08400", "#b0376e", "#00807f"];
const VOLUME_STEPS = [1, 5, 15, 60, 300, 900, 1800, 3600, 7200];

function drawDepth({ step, columns }, tick, darkest, ctx, x, y) {
  for (const [first, last, levels] of columns) {
    const [from, to] = [(first - 0.5) * step, (last + 0.5) * step];
    if (to < view[0] || from > view[1]) continue;
    for (const [price, shares] of levels) {
      const height = Math.min(Math.max(y(price) - y(price + tick), 1.5), 24);
      ctx.fillStyle = `rgb(31 111 180 / ${0.08 + 0.6 * Math.min(shares / darkest, 1)})`;
      ctx.fillRect(x(from), y(price) - height / 2, x(to) - x(from), height);
    }
  }
}

function drawBands(bands, ctx, x, bbox) {
  for (const [start, end, isAlarm] of bands) {
    const [from, to] = [Math.max(start, view[0]), Math.min(end ?? view[1], view[1])].map(x);
    ctx.fillStyle = isAlarm ? "#d4303055" : "#8883";
    if (from <= to) ctx.fillRect(from, bbox.top, Math.max(to - from, isAlarm ? 2 : 0), bbox.height);
  }
}

// A purchase points up and a sale down.
function drawFills(fills, colour, ctx, x, y) {
  const shown = fills.filter(([at]) => at >= view[0] && at <= view[1]);
  const size = (shown.length > 300 ? 2.5 : shown.length > 40 ? 4 : 7) * devicePixelRatio;
  Object.assign(ctx, { fillStyle: colour, strokeStyle: "#fff", lineWidth: devicePixelRatio });
  ctx.setLineDash([]);
  for (const [at, price, shares] of shown) {
    const tip = Math.sign(shares) * size;
    const mark = new Path2D(`M${x(at)} ${y(price) - tip}l${size} ${2 * tip}h${-2 * size}z`);
    ctx.fill(mark);
    ctx.stroke(mark);
  }
}

// The shares traded in each of up to 120 even parts of what is in view.
function volumeBars(times, sums) {
  const least = (view[1] - view[0]) / 120;
  const step = VOLUME_STEPS.find((it) => it >= least) ?? Math.ceil(least / daySpan[1]) * daySpan[1];
  const bars = new Map();
  times.forEach((at, place) => {
    const [start, shares] = [Math.floor(at / step) * step, sums[place] - (sums[place - 1] ?? 0)];
    if (start + step > view[0] && start < view[1] && shares > 0) bars.set(start, (bars.get(start) ?? 0) + shares);
  });
  const part = step < 60 ? `${step} s` : step < 3600 ? `${step / 60} min` : step <= 7200 ? `${step / 3600} h` : step === daySpan[1] ? "trading day" : `${step / daySpan[1]} trading days`;
  $("volume-heading").textContent = `Shares traded, by ${part}`;
  return { step, bars };
}

function showPrice({ corridors, bands, depth, dealings, tick }, [times, low, high, last, centre, value], quotes) {
  const edges = (name, centres, width, dash) =>
    (width ? [1, -1] : []).map((sign) => ({
      label: `${name} corridor's ${sign > 0 ? "top" : "bottom"}`,
      values: centres.map((price) => price + sign * (width[0] * price + width[1])),
      stroke: "#999", dash,
      // They are the point of a short run, and would only clutter a long one.
      show: times.length < 200,
      auto: name === "dynamic" && width[0] + width[1] / centres[0] <= 0.03,
    }));
  const isMerged = low.some((it, place) => it !== high[place]);
  const extremes = [["high", high], ["low", low]].filter(() => isMerged).map(([label, values]) => ({ label, values, stroke: "#2224" }));
  const truth = value.some((it) => it !== null) ? [{ label: "true value", values: value, stroke: "#17693f", width: 1.5 }] : [];
  const sizes = depth.columns.flatMap(([, , levels]) => levels.map(([, shares]) => shares)).sort((a, b) => a - b);
  const under = (ctx, x, y, bbox) => (drawDepth(depth, tick, sizes[Math.floor(0.9 * sizes.length)], ctx, x, y), drawBands(bands, ctx, x, bbox));
  const over = (ctx, x, y) => dealings.forEach(({ fills }, place) => drawFills(fills, COLOURS[place % COLOURS.length], ctx, x, y));
  const range = (_, least, most) => {
    const margin = Math.max(0.1 * (most - least), 0.003 * most);
    return least === null ? [0, 1] : [least - margin, most + margin];
  };
  const lines = [{ label: "last price", values: last, stroke: "#111" }, ...truth, ...quotes, ...extremes];
  chart("price", 400, times, [...lines, ...edges("dynamic", last, corridors[0], [2, 3]), ...edges("static", centre, corridors[1], [8, 4])], { under, over, range });
  const marked = dealings.every((it) => it.has_all_fills) ? "fills" : "largest fills";
  $("depth-key").hidden = sizes.length === 0;
  $("fills-key").textContent = dealings.some((it) => it.fills.length > 0) ? `Triangles are a participant's ${marked}, in the colour of its quotes: ▲ bought, ▼ sold.` : "";
}

function showCharts(instrument) {
  // An empty string repeats the value before it.
  const columns = instrument.series.map((column) => {
    let last;
    return column.map((value) => (last = value === "" ? last : value));
  });
  const [times, sums] = [columns[0], columns[6]];
  const ofQuoters = (what, values, style = {}) =>
    instrument.quoters.map((name, place) => ({
      label: `${name}: ${what}`,
      values: values(columns.slice(7 + 5 * place)),
      stroke: COLOURS[place % COLOURS.length],
      ...style,
    })).filter((it) => it.values.some((value) => value !== null));
  charts.splice(0).forEach((it) => it.destroy());
  $("accounts").hidden = instrument.quoters.length === 0;
  showPrice(instrument, columns, [...ofQuoters("bid", ([bid]) => bid), ...ofQuoters("ask", ([, ask]) => ask)]);

  const over = (ctx, x, y) => {
    const { step, bars } = volumeBars(times, sums);
    ctx.fillStyle = "#62625c";
    bars.forEach((shares, start) => ctx.fillRect(x(start), y(shares), Math.max(x(start + step) - x(start) - 1, 1), y(0) - y(shares)));
  };
  chart("volume", 130, times, [{ values: sums, paths: () => null }], { over, range: () => [0, Math.max(1, ...volumeBars(times, sums).bars.values())] });
  if (instrument.quoters.length > 0) {
    const inventory = ([, , , profit, spread]) => profit.map((it, place) => (spread[place] === null ? null : it - spread[place]));
    const drawdown = ([, , , profit]) => {
      let peak = 0;
      return profit.map((it) => it - (peak = Math.max(peak, it)));
    };
    const hasCauses = ofQuoters("", ([, , , , spread]) => spread).some((it) => it.values.some((value) => value !== null));
    $("profit-heading").textContent = `Profit before fees${hasCauses ? ", and its two causes" : ""}${instrument.currency && `, in ${instrument.currency}`}`;
    chart("position", 170, times, ofQuoters("position", ([, , position]) => position));
    chart("profit", 240, times, [
      ...ofQuoters("profit", ([, , , profit]) => profit, { width: 2 }),
      ...ofQuoters("spread earned", ([, , , , spread]) => spread, instrument.quoters.length > 1 ? { dash: [6, 3] } : { stroke: "#17693f" }),
      ...ofQuoters("inventory result", inventory, instrument.quoters.length > 1 ? { dash: [1, 2] } : { stroke: "#1f6fb4" }),
    ]);
    chart("drawdown", 150, times, ofQuoters("drawdown", drawdown, { fill: "#b3261e18" }), { range: (_, least) => [Math.min(1.1 * least, -1), 0] });
  }
  // A run of a few orders fills only minutes of its day.
  const traded = times.filter((_, place) => sums[place] > (sums[place - 1] ?? 0));
  const isBrief = traded.length > 0 && traded.length < 20 && instrument.quoters.length === 0;
  zoom(...(isBrief ? [traded[0] - 300, traded.at(-1) + 300] : allTime()));
}
