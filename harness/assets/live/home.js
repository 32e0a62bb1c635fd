// The lessons, the live books and the games.
import { $, html, say, stored } from "./dom.js";
import { address, connect } from "./link.js";
import { sentence } from "./words.js";

let isAlone = true;
const send = connect(() => [], {
  opened({ room, host_key }) {
    if (isAlone) stored("localStorage", `alone ${room}`, host_key);
    location.href = isAlone ? address("/trade", room) : `${address("/host", room)}#${host_key}`;
  },
  error: ({ message }) => say("alarm", sentence(message)),
});

function market({ name, about }) {
  const button = (text, alone) => html("button", { className: alone ? "main" : "", onclick: () => ((isAlone = alone), send({ open: name })) }, text);
  const buttons = [button(name.startsWith("game-") ? "Play alone" : "Trade alone", true), button("Host a class", false)];
  return html("div", { id: name, className: "box" }, html("h3", {}, about.title), html("p", {}, about.story), html("div", { className: "row" }, ...buttons));
}

const { lessons, markets } = await (await fetch("/catalogue.json")).json();
markets.sort((a, b) => (a.about.title < b.about.title ? -1 : 1));
$("lessons").append(...lessons.map(({ name, about }) => html("li", {}, html("a", { className: "box", href: `/lesson?name=${name}` }, about.title))));
$("books").append(...markets.filter((it) => it.name.startsWith("live-")).reverse().map(market));
$("games").append(...markets.filter((it) => it.name.startsWith("game-")).map(market));
