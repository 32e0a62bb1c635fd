// The host's buttons for the clock. Whoever plays alone has them too.
import { $, html, write } from "./dom.js";

const SPEEDS = [0.5, 1, 2, 5, 10, 30, 100];

export function setUpControls(send) {
  let state = null;
  const run = html("button", { id: "run", className: "main", onclick: () => send({ clock: state.running ? "pause" : "run" }) });
  const ask = (question, clock) => () => confirm(question) && send({ clock });
  const next = html("button", { id: "skip", onclick: ask("End this round now? The bots will play it to its end.", "next") }, "End the round");
  const end = html("button", { id: "end", onclick: ask("End the whole session and show the debrief?", "end") }, "End the session");
  const speed = html("select", { id: "speed", ariaLabel: "Speed", onchange: () => send({ speed: Number(speed.value) }) });
  $("controls").append(run, speed, next, end);
  return (latest) => {
    if (state?.speed !== latest.speed) {
      const speeds = [...new Set([...SPEEDS, latest.speed])].sort((a, b) => a - b);
      speed.replaceChildren(...speeds.map((it) => html("option", { value: it, selected: it === latest.speed }, `Speed ${it}×`)));
    }
    state = latest;
    $("controls").hidden = state.stage === "ended";
    next.hidden = !state.round || state.stage !== "trading";
    write(run, state.stage !== "trading" ? `Start round ${state.round?.number + 1}` : state.running ? "Pause" : "Go on");
  };
}
