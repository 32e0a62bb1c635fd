// The worst moments and the calendar, which both lead into the charts.
function showMoments({ dealings, quoters, currency }) {
  const line = (name, [[start, before, held, from], [, after, left, to]]) => {
    const loss = (before - after).toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
    const [first, last] = [from, to].map((it) => it.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 8 }));
    const position = held === left ? `stayed at ${number(held)}` : `went from ${number(held)} to ${number(left)}`;
    const story = `The price went from ${first} to ${last}, and its position ${position}.`;
    const button = html("button", { class: "moment" }, html("strong", {}, `${when(start, 5).join(" ")}: ${name} lost ${currency} ${loss}.`), ` ${story}`);
    button.onclick = () => jumpTo(start - 1800, start + 2700);
    return button;
  };
  const lines = dealings.flatMap(({ moments }, place) => moments.slice(0, quoters.length > 2 ? 1 : 5).map((it) => line(quoters[place], it)));
  $("worst").hidden = lines.length === 0;
  $("moments").replaceChildren(...lines);
}

function showCalendars({ calendars }) {
  const cell = (minimum) => ([date, presence, text, lost, profit]) => {
    const verdict = presence === null ? "" : 100 * presence < minimum ? "missed" : presence < 0.99 ? "dented" : "kept";
    const attributes = { class: `day ${verdict}`, style: `grid-column:${new Date(date).getUTCDay() || 7}` };
    const causes = lost.filter(() => verdict !== "kept").map((it) => html("small", {}, it));
    const button = html("button", attributes, html("small", {}, date.slice(5)), html("strong", {}, text), html("span", { class: profit.startsWith("-") ? "bad" : "" }, profit), ...causes);
    button.onclick = () => jumpTo(days.indexOf(date) * daySpan[1], (days.indexOf(date) + 1) * daySpan[1]);
    return button;
  };
  $("presence").hidden = calendars.length === 0;
  $("calendars").replaceChildren(...calendars.flatMap(({ name, minimum, days }) =>
    [html("h3", {}, name), html("div", { class: "calendar" }, ...days.map(cell(minimum)))]));
}
