// The host's page.
import { setUpControls } from "./controls.js";
import { $, html, keyed, say, stored, write } from "./dom.js";
import { address, connect, room, showInvitation } from "./link.js";
import * as words from "./words.js";

const INTERVENTIONS = { "Suspend trading": "suspend", "Lift the suspension": "resume" };
// This screen may be on the wall, so the key leaves the address at once.
let key = location.hash.slice(1) || stored("sessionStorage", `host ${room}`);
history.replaceState(null, "", address("/host"));
let [isHost, state, market] = [false, null, null];

function show() {
  if (!state) return;
  [$("desk").hidden, $("ending").hidden] = [!isHost, state.stage !== "ended"];
  write($("title"), state.title);
  write($("phase"), words.phase(state, market));
  write($("clock"), words.clock(state));
  const lobby = "Let the players join, and then start the round. Bots fill the empty seats.";
  say("stage", state.stage === "lobby" ? lobby : state.headline ?? words.stage(state));
  say("news", state.news[0]);
  $("interventions").hidden = Boolean(state.round);
  write($("door"), state.door === "open" ? "Let nobody else join" : "Let others join again");
  showControls(state);
}

function showSeats({ seats, saved, grades }) {
  write($("count"), words.counted(seats.length, "player"));
  const make = ({ name }) => {
    const remove = () => confirm(`Remove ${name}, and cancel their orders?`) && send({ remove: name });
    return html("li", {}, html("span", {}, html("strong", {}, html("bdi", {}, name)), html("small", {})), html("button", { onclick: remove }, "Remove"));
  };
  keyed($("seats"), seats, (it) => it.name, make, (line, { online, orders, traded }) =>
    write(line.querySelector("small"), `${online ? "" : "not connected; "}${words.counted(orders, "order")}, ${words.counted(traded, "share")} traded`));
  $("unsaved").hidden = saved;
  if (grades) $("grades").href = URL.createObjectURL(new Blob([grades], { type: "text/csv" }));
}

function greet() {
  [isHost, $("unlock").hidden] = [false, Boolean(key)];
  return [{ watch: "views" }, ...(key ? [{ host: key }] : [])];
}

const send = connect(greet, {
  joined() {
    [isHost, $("unlock").hidden] = [true, true];
    stored("sessionStorage", `host ${room}`, key);
    say("alarm", "");
    show();
  },
  error({ message }) {
    say(isHost ? "notice" : "alarm", words.sentence(message));
    [$("unlock").hidden, $("desk").hidden] = [isHost, !isHost];
  },
  rejected: ({ reason }) => say("notice", words.sentence(reason)),
  state: (it) => ((state = it), show()),
  market: (it) => ((market = it), show()),
  roster: showSeats,
});
const showControls = setUpControls(send);

const intervene = (word) => () => state.instruments.forEach((instrument) => send({ send: `exchange ${word}`, instrument }));
$("exchange").append(...Object.entries(INTERVENTIONS).map(([text, word]) => html("button", { onclick: intervene(word) }, text)));
$("desk").addEventListener("click", () => say("notice", ""), true);
$("door").onclick = () => send({ door: state.door === "open" ? "closed" : "open" });
$("unlock").onsubmit = (event) => (event.preventDefault(), send({ host: (key = $("key").value.trim()) }));
$("announce").onsubmit = (event) => (event.preventDefault(), send({ news: $("text").value }), $("announce").reset());
[$("debrief").href, $("projector").href] = ["/debrief", "/projector"].map((it) => address(it));
showInvitation();
