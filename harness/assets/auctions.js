// One auction at a time: its curves, its table, its steps and its fills.

// Each row of the table is one step wide, lowest price first.
function drawCurves({ curves, candidates }) {
  const rows = curves.map((row, place) => [...row, candidates[place][0]]).reverse();
  const width = $("curves").clientWidth;
  const { plot, x, y } = frame(width, [0, rows.length], extent([0, ...rows.flatMap((row) => row.slice(0, 2))]));
  const chosen = rows.findIndex((row) => row[2]);
  const every = Math.ceil(8 * Math.max(...rows.map((row) => row[3].length)) / x(1, true));
  rows.forEach(([, , isChosen, price], place) => {
    if (isChosen) plot.append(svg("rect", { x: x(place), y: 10, width: x(1, true), height: plot.floor - 10, class: "chosen" }));
    if ((place - Math.max(chosen, 0)) % every === 0) plot.append(label(x(place + 0.5), plot.floor + 18, price));
  });
  ["demand", "supply"].forEach((name, side) => {
    const steps = rows.map((row, place) => `${place ? "V" : `M${x(0)} `}${y(row[side])}H${x(place + 1)}`);
    const caption = label(side ? width : x(0), plot.floor + 36, name, side ? "end" : "start");
    plot.append(svg("g", { class: name }, svg("path", { d: steps.join("") }), caption));
  });
  return plot;
}

function showAuctions({ auctions, cut }) {
  $("auctions").hidden = auctions.length === 0;
  if (auctions.length === 0) return;
  const show = (place) => {
    $("auction").selectedIndex = Math.max(0, Math.min(place, auctions.length - 1));
    const auction = auctions[$("auction").selectedIndex];
    const header = ["price", "demand", "supply", "volume", "surplus", ""];
    $("curves").replaceChildren(drawCurves(auction));
    $("candidates").replaceChildren(table(header, auction.candidates, (_, row) => auction.curves[row][2]));
    $("steps").replaceChildren(...auction.steps.map((step) => html("li", {}, step)));
    $("claims").replaceChildren(auction.claims.length ? table(["id", "owner", "order", "filled", ""], auction.claims) : "");
    const gaps = [auction.left_out && "Some rows are left out.", cut && "Later auctions are left out."].filter(Boolean);
    $("auction-note").textContent = gaps.length ? `${gaps.join(" ")} "parkett explain" has them.` : "";
  };
  $("auction").replaceChildren(...auctions.map((it) => html("option", {}, it.heading)));
  $("auction").onchange = () => show($("auction").selectedIndex);
  $("auction-back").onclick = () => show($("auction").selectedIndex - 1);
  $("auction-on").onclick = () => show($("auction").selectedIndex + 1);
  show(auctions.findIndex((it) => it.claims.length));
}
