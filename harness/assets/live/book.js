// The ladder and the trades, for a phone and for the wall. Prices are counted in hundred-millionths.
import { $, html, keyed, row, say, write } from "./dom.js";
import { call, grouped, timeOfDay } from "./words.js";

export const units = (price) => {
  const [whole, decimals = ""] = price.split(".");
  return BigInt(whole + decimals.padEnd(8, "0").slice(0, 8));
};

export function priceText(amount, tick) {
  const digits = String(amount).padStart(9, "0");
  return `${digits.slice(0, -8)}.${digits.slice(-8).replace(/0+$/, "").padEnd(tick.split(".")[1].length, "0")}`;
}

// The tick that is nearest to where the market is.
export function centre({ bids, asks, call, qlp, last, tick }) {
  const shown = [bids[0]?.[0] ?? call?.bid ?? qlp?.bid, asks[0]?.[0] ?? call?.ask ?? qlp?.ask];
  const [bid, ask] = shown.map((it) => it && units(it));
  let price = call?.price ? units(call.price) : bid && ask ? (bid + ask) / 2n : units(last);
  if (!call?.price && bid && price < bid) price = bid;
  if (!call?.price && ask && price > ask) price = ask;
  return ((price + units(tick) / 2n) / units(tick)) * units(tick);
}

// So many rows above and below the centre: the limits that have orders, and then the nearest ticks.
function prices(market, depth) {
  const [middle, tick] = [centre(market), units(market.tick)];
  const taken = [...market.bids, ...market.asks].map(([price]) => units(price));
  const half = (sign) => {
    const distance = (price) => (price - middle) * sign;
    const nearestFirst = (a, b) => Number(distance(a) - distance(b));
    const chosen = new Set(taken.filter((it) => distance(it) > 0n).sort(nearestFirst).slice(0, depth));
    for (let step = 1n; chosen.size < depth; step++) chosen.add(middle + sign * step * tick);
    return [...chosen].sort(nearestFirst);
  };
  return [...half(1n).reverse(), middle, ...half(-1n)].filter((it) => it > 0n);
}

// `tap` gets a side, or null for the middle, and a price.
export function showBook(market, depth, orders = [], tap = null) {
  say("call", call(market));
  const sizes = [market.bids, market.asks].map((levels) => new Map(levels.map(([price, size]) => [units(price), size])));
  const largest = Math.max(1, ...sizes.flatMap((it) => [...it.values()]));
  if (!$("ladder").tHead) $("ladder").append(html("thead", {}, row("th", ["buyers", "price", "sellers"])), html("tbody", {}));
  const make = () => {
    const line = row("td", ["", "", ""]);
    if (tap) [...line.cells].forEach((cell, place) => (cell.onclick = () => tap(["buy", null, "sell"][place], line.dataset.price)));
    return line;
  };
  keyed($("ladder").tBodies[0], prices(market, depth), (_, place) => String(place), make, (line, price) => {
    line.dataset.price = priceText(price, market.tick);
    line.className = price === units(market.call?.price ?? market.last) ? "last" : "";
    write(line.cells[1], line.dataset.price);
    ["buy", "sell"].forEach((side, place) => {
      const [cell, size] = [line.cells[2 * place], sizes[place].get(price)];
      const own = orders.filter((it) => it.side === side && !it.waiting && it.price && units(it.price) === price);
      write(cell, size ? grouped(size) : "");
      cell.dataset.own = own.length ? `you: ${grouped(own.reduce((sum, it) => sum + it.open, 0))}` : "";
      cell.style.setProperty("--share", `${(100 * (size ?? 0)) / largest}%`);
    });
  });
}

export function showTrades({ trades }, most) {
  const lines = trades.slice(0, most).map((it) => row("td", [timeOfDay(it.time), grouped(it.quantity), it.price]));
  $("trades").replaceChildren(...(lines.length ? [row("th", ["time", "shares", "price"]), ...lines] : [row("th", ["None yet."])]));
}
