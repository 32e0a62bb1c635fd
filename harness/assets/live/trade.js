// A trader's page.
import { showBook, showTrades } from "./book.js";
import { setUpControls } from "./controls.js";
import { $, html, keyed, ruleLink, say, stored, write } from "./dom.js";
import { address, connect, offerInstruments, room } from "./link.js";
import { amend, followCard, followMarket, setUpTicket, tap } from "./ticket.js";
import * as words from "./words.js";

const { counted, grouped } = words;
// Whoever opened this market from the home page is its host too.
const hostKey = stored("localStorage", `alone ${room}`);
let seat = stored("localStorage", `seat ${room}`);
let [isSeated, state, market, account, result] = [false, null, null, null, null];

const instrument = () => $("instrument").value || undefined;
const watch = () => ({ watch: "views", instrument: instrument() });
const order = (line) => send({ send: line, instrument: instrument() });

function greet() {
  isSeated = false;
  $("join").hidden = Boolean(seat || hostKey);
  return [watch(), ...(seat ? [{ seat }] : hostKey ? [{ join: "you" }] : [])];
}

function explain(title, reasons) {
  const line = ({ time, rule, text }) =>
    html("li", {}, html("small", {}, time ? words.timeOfDay(time) : "Now"), text, rule && html("small", {}, ruleLink(rule)));
  write($("why-title"), title);
  $("reasons").replaceChildren(...reasons.map(line));
  if (!$("why").open) $("why").showModal();
}

const askWhy = (id, symbol = instrument()) => () => send({ why: id, instrument: symbol });
const button = (text, onclick) => html("button", { type: "button", onclick }, text);

const isQuote = ({ id }) => /\.(bid|ask)$/.test(id);
const kind = (order) => (isQuote(order) ? "quote" : `${order.side} order`);

function notify(text, mood, why) {
  $("notice").className = mood;
  $("notice").replaceChildren(html("span", {}, text), why ? button("Why?", why) : "");
  if (mood === "bad") $("notice").scrollIntoView({ block: "nearest" });
}

function describe({ side, price, status, open, filled, options, waiting, ahead }) {
  const what = `${side === "buy" ? "Buy" : "Sell"} ${open ? `${grouped(open)} ` : ""}at ${price ?? "any price"} ${options.filter((it) => it !== "lp").join(" ")}`;
  const place = waiting ? "waits outside the book" : ahead === null ? status : ahead ? `${counted(ahead, "share")} ahead at this price` : "first at this price";
  if (status === "filled") return [what, `filled: ${counted(filled, "share")}`];
  return [what, `${place}${filled ? `; ${grouped(filled)} filled` : ""}`];
}

function showOrders(id, orders) {
  const make = () => {
    const line = html("li", {}, html("span", {}, html("strong", {}), html("small", {})));
    line.append(button("Why?", () => askWhy(line.order.id)()));
    const change = button("Change", () => amend(line.order));
    if (id === "orders") line.append(change, button("Cancel", () => order(isQuote(line.order) ? "pull" : `cancel ${line.order.id}`)));
    return Object.assign(line, { fit: () => (change.hidden = isQuote(line.order) || !line.order.price) });
  };
  keyed($(id), orders, (it, place) => (id === "orders" ? it.id : `${it.id} ${orders.length - place}`), make, (line, it) => {
    line.order = it;
    line.fit();
    describe(it).forEach((text, place) => write(line.firstChild.children[place], text));
  });
}

function showAccount() {
  const { card, duties, may_buy, may_sell } = account;
  $("card").hidden = !card;
  if (card) {
    write($("facts"), [`You are ${/^[aeiou]/.test(card.role) ? "an" : "a"} ${card.role}.`, ...card.facts.map(([name, value]) => `${name}: ${value}.`)].join(" "));
    write($("task"), card.task);
  }
  followCard(card, state.round?.number);
  const figures = [["Position", grouped(account.position)], [`Profit ${account.valued ?? ""}`, `€ ${grouped(account.profit)}`]];
  if (may_buy !== null && may_buy !== undefined) figures.push(["May buy / sell", `${grouped(may_buy)} / ${grouped(may_sell)}`]);
  $("figures").replaceChildren(...figures.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));
  const presence = duties?.presence === null ? "" : ` So far it was valid for ${(100 * duties?.presence).toFixed(1)}% of the time.`;
  say("duties", duties && `Your quote ${duties.is_valid ? "is valid" : `is not valid: it needs ${grouped(duties.minimum_size)} a side, at most ${duties.maximum_spread} apart`}.${presence}`);
  $("duties").className = duties?.is_valid ? "good" : "bad";
  showOrders("orders", account.orders);
  showOrders("finished", account.finished);
  say("more", account.live_orders > account.orders.length && `These are the latest of ${grouped(account.live_orders)}.`);
}

function show() {
  if (!state) return;
  write($("title"), state.title);
  document.title = state.title;
  $("desk").hidden = !isSeated;
  if (!isSeated) return;
  const isPlaying = state.stage === "trading" && Boolean(account && market);
  write($("phase"), words.phase(state, market));
  write($("clock"), words.clock(state));
  say("news", state.news[0]);
  $("pause").hidden = isPlaying;
  write($("pause-text"), state.stage === "trading" ? "A round is under way. You play from the next one." : words.stage(state));
  const mine = result && `As ${result.role}, you made € ${grouped(result.profit)}, and came ${result.rank} of ${result.of}.`;
  say("result", state.stage !== "trading" && [state.headline, mine].filter(Boolean).join(" "));
  $("debrief").hidden = state.stage !== "ended";
  [$("market").hidden, $("blotter").hidden] = [!isPlaying, !account];
  if (!account || !market) return;
  showAccount();
  showBook(market, 2 + Number(innerHeight > 700) + Number(innerHeight > 820) + Number(innerWidth > 800), account.orders, tap);
  showTrades(market, 5);
}

const send = connect(greet, {
  joined(it) {
    [isSeated, seat] = [true, it.seat];
    stored("localStorage", `seat ${room}`, seat);
    write($("me"), it.name);
    $("join").hidden = true;
    show();
  },
  error({ message }) {
    if (isSeated) return notify(words.sentence(message), "bad", () => explain("Your order did not reach the exchange", [{ text: `${words.sentence(message)} Nothing has changed.` }]));
    // A seat from an earlier session at this address is no fault of the student's.
    write($("join-error"), seat ? "" : words.sentence(message));
    [seat, account, $("join").hidden] = [null, null, false];
    show();
  },
  state(it) {
    if (state && state.round?.number !== it.round?.number) {
      [result, market, account, $("card").open] = [null, null, null, true];
      notify("", "");
    }
    offerInstruments((state = it));
    show();
  },
  market: (it) => (followMarket((market = it)), show()),
  account: (it) => ((account = it), show()),
  result: (it) => ((result = it), show()),
  why: ({ id, reasons }) => explain(`Your order ${id}`, reasons),
  accepted(it) {
    $("card").open = false;
    notify(`Your ${kind(it)} is in.`, "", askWhy(it.id, it.instrument));
  },
  amended: (it) => notify(`Your ${kind(it)} is changed.`, "", askWhy(it.id, it.instrument)),
  rejected: (it) => notify("The exchange rejected that.", "bad", () => explain("Rejected by the exchange", [{ ...it, text: words.sentence(it.reason) }])),
  cancelled(it) {
    const isWanted = ["requested", "replaced"].includes(it.reason);
    notify(isWanted ? "Your order is withdrawn." : `${counted(it.quantity, "share")} did not trade.`, "", !isWanted && askWhy(it.id, it.instrument));
  },
  traded(it) {
    if (it.buy === null && it.sell === null) return;
    notify(`You ${it.buy === null ? "sold" : "bought"} ${grouped(it.quantity)} at ${it.price}.`, "good", askWhy(it.buy ?? it.sell, it.instrument));
  },
});

if (hostKey) {
  const command = connect(() => [{ watch: "views" }, { host: hostKey }], { state: (it) => showControls(it) });
  const showControls = setUpControls(command);
}
setUpTicket(order);
$("debrief").href = address("/debrief");
$("instrument").onchange = () => send(watch());
$("join").onsubmit = (event) => (event.preventDefault(), send({ join: $("name").value }));
$("typed").onsubmit = (event) => (event.preventDefault(), order($("line").value));
