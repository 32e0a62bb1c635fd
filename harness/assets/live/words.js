// The messages' values in words.
const PHASES = {
  closed: "Closed",
  pre_trading: "Before trading",
  opening_call: "Opening call",
  continuous: "Continuous trading",
  intraday_call: "Intraday call",
  volatility_call: "Volatility interruption",
  closing_call: "Closing call",
  post_trading: "After trading",
  balancing: "Balancing",
  trade_at_close: "Trade at the close",
  suspended: "Suspended",
  reopening_call: "Reopening call",
  qlp_call: "Collecting orders",
  locked: "Auction under way",
};

export const grouped = (number) => String(number).replace(/^(-?\d+)/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
export const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
export const timeOfDay = (time) => time.slice(11, 19);
export const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;

export function phase(state, market) {
  if (state.stage !== "trading") return "";
  return state.running ? PHASES[market?.phase] ?? "" : "Paused";
}

// In a game, the seconds that are left are those of the wall.
export function clock({ stage, round, time, speed }) {
  if (!round) return timeOfDay(time);
  if (stage !== "trading") return "";
  const until = (then) => Math.ceil((Date.parse(`${then.slice(0, 19)}Z`) - Date.parse(`${time}Z`)) / 1000 / speed);
  const minutes = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  if (until(round.start) > 0) return `starts in ${minutes(until(round.start))}`;
  if (until(round.scheduled_end) <= 0) return "may end at any moment";
  return `${round.ends_at_random ? "at least " : ""}${minutes(until(round.scheduled_end))} left`;
}

export function stage({ stage, round, seats }) {
  if (stage === "lobby") return `${counted(seats, "player")} so far. The host will start the first of ${counted(round.of, "round")}.`;
  if (stage === "break") return `Round ${round.number} of ${round.of} is over. The host will start the next.`;
  if (stage === "ended") return "The session has ended.";
  return round ? `Round ${round.number} of ${round.of}: ${round.title}` : "";
}

export function call({ call, qlp, phase }) {
  if (phase === "qlp_call" || phase === "locked") {
    const shown = qlp ? ` The liquidity provider indicates ${qlp.bid ?? "no bid"} to ${qlp.ask ?? "no ask"}.` : "";
    return `Stuttgart's book is not shown.${shown}`;
  }
  if (!call) return "";
  if (call.price === null) return `No indicative price yet. The best bid is ${call.bid ?? "missing"}, and the best ask ${call.ask ?? "missing"}.`;
  const surplus = call.surplus_side ? `, and ${call.surplus_side}ers would be left with ${grouped(call.surplus)}` : "";
  return `Indicative price ${call.price}: ${counted(call.volume, "share")} would trade${surplus}.`;
}
