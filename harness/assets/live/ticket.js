// The order form. It only writes a script line, which the server reads like any other.
import { centre, priceText, units } from "./book.js";
import { $, html, say, write } from "./dom.js";

// A name, what it means, the price if it is not a limit, the options, and the name of a second field.
const TYPES = {
  limit: ["Limit", "It trades at your limit or better, and otherwise waits in the book."],
  market: ["Market", "It trades at whatever price the book offers.", "market"],
  quote: ["Quote", "A bid and an ask together. A new quote replaces your old one.", null, "", "Ask"],
  ioc: ["Immediate or cancel", "What cannot trade at once is deleted.", null, "ioc"],
  fok: ["Fill or kill", "It trades completely and at once, or not at all.", null, "fok"],
  boc: ["Book or cancel", "It is rejected if it would trade at once.", null, "boc"],
  top: ["Top of the book", "It is rejected unless it would wait as the new best limit.", null, "top"],
  near: ["TOP+", "It is rejected unless it would wait near the front.", null, "top+"],
  mtl: ["Market to limit", "It takes the best price, and the rest waits at that price.", "market-to-limit"],
  iceberg: ["Iceberg", "Only a peak shows. Each new peak joins the back of the queue.", null, "peak=", "Peak, in shares"],
  hidden: ["Hidden", "It shows nothing, and stands behind all that shows at its limit.", null, "hidden"],
  stop: ["Stop market", "It becomes a market order when a trade reaches the stop.", "market", "stop=", "Stop"],
  stopLimit: ["Stop limit", "It becomes a limit order when a trade reaches the stop.", null, "stop=", "Stop"],
  trail: ["Trailing stop", "Its stop follows the price at a distance.", "market", "trail=", "Distance"],
  oco: ["One cancels other", "A limit order that becomes a market order if a trade reaches the stop.", null, "oco=", "Stop"],
  auctions: ["Auctions only", "It takes part only in the scheduled auctions.", null, "only=auctions"],
  closing: ["Closing auction only", "It takes part only in the closing auction.", null, "only=closing"],
  strike: ["Strike-Match", "It trades in the closing auction, if the price meets the strike.", null, "strike=", "Strike"],
};

let [market, amended, role] = [null, null, undefined];
// A phone's keypad may have a decimal comma.
const decimal = (id) => $(id).value.trim().replace(",", ".");
const isDecimal = (text) => /^\d+(\.\d*)?$/.test(text);

function parts() {
  const [, help, unpriced, options = "", extra] = TYPES[amended ? "limit" : $("type").value];
  const more = options.endsWith("=") ? options + decimal("extra") : options;
  return { help, unpriced, extra, more, size: $("quantity").value.trim(), price: unpriced ?? decimal("price") };
}

function refresh() {
  const { help, unpriced, extra, size, price } = parts();
  const isQuote = !amended && $("type").value === "quote";
  $("price-field").hidden = Boolean(unpriced);
  $("extra-field").hidden = !extra;
  $("type").disabled = Boolean(amended);
  [$("sides").hidden, $("both").hidden, $("amending").hidden] = [isQuote || Boolean(amended), !isQuote, !amended];
  write($("price-name"), isQuote ? "Bid" : "Limit");
  write($("extra-name"), extra ?? "");
  say("type-help", amended ? "A new limit or more shares send the order to the back of its queue." : help);
  const what = `${size} at ${unpriced ? "any price" : price}`;
  write($("buy"), `Buy ${what}`);
  write($("sell"), `Sell ${what}`);
  write($("quote"), `Quote ${price} to ${decimal("extra")}`);
  write($("amend"), `Change ${amended} to ${what}`);
}

function restart() {
  if (!market) return;
  const [middle, tick, type] = [centre(market), units(market.tick), $("type").value];
  const reach = (middle / 250n / tick || 1n) * tick;
  $("price").value = priceText(type === "quote" ? middle - reach : middle, market.tick);
  $("extra").value = type === "iceberg" ? market.lot : priceText(type === "trail" ? reach : middle + reach, market.tick);
  refresh();
}

export function setUpTicket(send) {
  $("type").append(...Object.entries(TYPES).map(([value, [name]]) => html("option", { value }, name)));
  $("quantity").value = 100;
  $("ticket").oninput = refresh;
  $("ticket").onsubmit = (event) => event.preventDefault();
  $("type").onchange = () => (TYPES[$("type").value][4] ? restart() : refresh());
  for (const button of document.querySelectorAll("[data-step]")) {
    const [id, by] = button.dataset.step.split(" ");
    button.onclick = () => {
      if (!market || !isDecimal(decimal(id))) return;
      const isShares = id === "extra" && $("type").value === "iceberg";
      const next = units(decimal(id)) + BigInt(by) * units(isShares ? String(market.lot) : market.tick);
      if (next > 0n) $(id).value = isShares ? next / units("1") : priceText(next, market.tick);
      refresh();
    };
  }
  const sized = () => `${parts().size} @ ${parts().price}`;
  for (const side of ["buy", "sell"]) $(side).onclick = () => send(`${side} ${sized()} ${parts().more}`);
  $("quote").onclick = () => send(`quote ${sized()} / ${parts().size} @ ${decimal("extra")}`);
  $("pull").onclick = () => send("pull");
  $("keep").onclick = () => amend(null);
  $("amend").onclick = () => {
    send(`amend ${amended} ${sized()}`);
    amend(null);
  };
  refresh();
}

export function followMarket(latest) {
  const isNew = market?.instrument !== latest.instrument;
  market = latest;
  if (isNew) {
    $("quantity").value = Math.ceil($("quantity").value / market.lot) * market.lot;
    restart();
  }
}

// A new card sets the form up for its role.
export function followCard(card, round) {
  if (!market || role === `${round} ${card?.role}`) return;
  role = `${round} ${card?.role}`;
  [$("buy").hidden, $("sell").hidden] = [card?.role === "seller", card?.role === "buyer"];
  if (card) [$("type").value, $("quantity").value, amended] = [card.order_type, card.size, null];
  restart();
}

export function tap(side, price) {
  const isAsk = !amended && $("type").value === "quote" && (side ? side === "sell" : units(price) > centre(market));
  $(isAsk ? "extra" : "price").value = price;
  refresh();
}

export function amend(order) {
  amended = order?.id ?? null;
  if (order) [$("quantity").value, $("price").value] = [order.open, order.price];
  refresh();
  if (order) $("ticket").scrollIntoView({ block: "center" });
}
