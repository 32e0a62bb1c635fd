// One auction at a time: its curves, its table, its steps and its fills.

// Demand at a candidate holds down to the next one, and supply up to the next one.
function drawCurves({ curves, beyond }, tick) {
  const known = curves.flatMap(([range]) => range).filter((it) => it !== null);
  const [least, most] = known.length ? [Math.min(...known), Math.max(...known)] : [0, 0];
  const margin = Math.max(0.12 * (most - least), 2 * tick);
  const [left, right] = [least - margin, most + margin];
  const rows = curves.map(([[low, high], ...rest]) => [low ?? left, high ?? right, ...rest]).reverse();
  const width = $("curves").clientWidth;
  const { plot, x, y } = frame(width, [left, right], extent([0, ...rows.flatMap((row) => row.slice(2, 4))]));
  const step = Math.max(roundStep(((right - left) * 80) / width), tick);
  const decimals = Math.max(2, -Math.floor(Math.log10(step)));
  for (let line = Math.ceil(left / step); x(line * step) < width - 18; line++) plot.append(label(x(line * step), plot.floor + 18, (line * step).toFixed(decimals)));
  plot.append(label(width, plot.floor + 36, "price", "end"), label(0, plot.floor + 36, "shares", "start"));
  const demand = rows.map(([, high, shares]) => `V${y(shares)}H${x(high)}`).join("") + (beyond ? `V${y(beyond[0])}H${x(right)}` : "");
  const supply = rows.toReversed().map(([low, , , shares]) => `V${y(shares)}H${x(low)}`).join("") + (beyond ? `V${y(beyond[1])}H${x(left)}` : "");
  [["demand", left, rows[0][2], demand, "start"], ["supply", right, rows.at(-1)[3], supply, "end"]].forEach(([name, from, shares, path, anchor], side) => {
    const dots = rows.filter(([low, high]) => low === high).map((row) => svg("circle", { cx: x(row[0]), cy: y(row[2 + side]), r: 3 }));
    plot.append(svg("g", { class: name }, svg("path", { d: `M${x(from)} ${y(shares)}${path}` }), ...dots, label(x(from), y(shares) - 6, name, anchor)));
  });
  for (const [price, , demanded, supplied] of rows.filter((row) => row[4])) {
    const [at, volume] = [x(price), y(Math.min(demanded, supplied))];
    plot.append(svg("path", { d: `M${x(left)} ${volume}H${at}V${plot.floor}`, class: "guide" }), svg("circle", { cx: at, cy: volume, r: 7, class: "chosen" }));
  }
  return plot;
}

const withLastRuled = (rows) => rows.map((row) => [...row.slice(0, -1), withRules(row.at(-1))]);

function showAuctions({ auctions: { kept, traded }, tick }) {
  $("auctions").hidden = !kept.some((it) => it.curves.some((row) => row[3]));
  if ($("auctions").hidden) return;
  const shown = kept.filter((it) => it.claims.length).length;
  const show = (place) => {
    $("auction").selectedIndex = Math.max(0, Math.min(place, kept.length - 1));
    const auction = kept[$("auction").selectedIndex];
    const header = ["price", "demand", "supply", "volume", "surplus", ""];
    $("auction-heading").textContent = auction.heading;
    $("curves").replaceChildren(drawCurves(auction, tick));
    $("candidates").replaceChildren(table(header, withLastRuled(auction.candidates), (_, row) => auction.curves[row][3]));
    $("steps").replaceChildren(...auction.steps.map((step) => html("li", {}, ...withRules(step))));
    $("claims").replaceChildren(auction.claims.length ? table(["who", "wanted to", "got", "why"], withLastRuled(auction.claims)) : "");
    const gaps = [auction.left_out && "Some rows are left out.", traded > shown && `These are the ${shown} largest of ${number(traded)} auctions.`].filter(Boolean);
    $("auction-note").textContent = [auction.order, ...gaps, gaps.length ? '"parkett explain" has the rest.' : ""].join(" ");
  };
  const groups = [...Map.groupBy(kept, (it) => it.day)];
  $("auction").replaceChildren(...groups.map(([day, all]) => html("optgroup", { label: day }, ...all.map((it) => html("option", {}, it.label)))));
  $("auction").onchange = () => show($("auction").selectedIndex);
  $("auction-back").onclick = () => show($("auction").selectedIndex - 1);
  $("auction-on").onclick = () => show($("auction").selectedIndex + 1);
  show(kept.findIndex((it) => it.claims.length));
}
