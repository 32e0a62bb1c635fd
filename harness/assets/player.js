// Steps through the order book of a short run.
let playing = null;

function pause() {
  clearInterval(playing);
  playing = null;
  $("play").textContent = "Play";
}

function showPlayer({ steps }) {
  pause();
  $("player").hidden = steps.length === 0;
  if (steps.length === 0) return;
  const show = (place) => {
    $("step").value = place;
    const { time, rule, text, status, sides, touched } = steps[$("step").value];
    $("when").textContent = `Step ${+$("step").value + 1} of ${steps.length}, ${time}. ${status}`;
    $("event").replaceChildren(`${text} `, html("small", {}, "Rule ", ruleLink(rule)));
    $("buys").replaceChildren(table(["buyer", "shares", "limit"], sides[0], (_, row) => touched[0][row]));
    $("sells").replaceChildren(table(["seller", "shares", "limit"], sides[1], (_, row) => touched[1][row]));
    if (place >= steps.length - 1) pause();
  };
  const move = (by) => show(+$("step").value + by);
  $("step").max = steps.length - 1;
  $("step").oninput = () => move(0);
  $("back").onclick = () => move(-1);
  $("on").onclick = () => move(1);
  $("play").onclick = () => {
    if (playing) return pause();
    playing = setInterval(() => move(1), 900);
    $("play").textContent = "Pause";
  };
  show(0);
}
