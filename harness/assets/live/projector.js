// The page for the wall. It needs no key, because it shows only what every trader sees.
import { showBook, showTrades } from "./book.js";
import { $, say, write } from "./dom.js";
import { address, connect, offerInstruments, showInvitation } from "./link.js";
import * as words from "./words.js";

let [state, market] = [null, null];
const watch = () => ({ watch: "views", instrument: $("instrument").value || undefined });

function show() {
  if (!state) return;
  const isTrading = state.stage === "trading";
  write($("title"), isTrading && state.round ? words.stage(state) : state.title);
  write($("phase"), words.phase(state, market));
  write($("clock"), words.clock(state));
  say("news", state.news[0]);
  write($("pause-text"), words.stage(state));
  say("headline", state.headline);
  say("count", isTrading && words.counted(state.seats, "player"));
  [$("pause").hidden, $("debrief").hidden] = [isTrading, state.stage !== "ended"];
  [$("book").hidden, $("tape").hidden, $("door").hidden] = [!isTrading, !market, state.stage === "ended" || state.door !== "open"];
  document.body.dataset.stage = state.stage;
  if (!market) return;
  showBook(market, market.call || market.qlp ? 4 : 5);
  showTrades(market, isTrading ? 11 : 7);
}

const send = connect(() => [watch()], {
  state: (it) => (offerInstruments((state = it)), show()),
  market: (it) => ((market = it), show()),
});
$("instrument").onchange = () => send(watch());
$("debrief").href = address("/debrief");
showInvitation();
