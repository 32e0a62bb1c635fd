// One lesson: read a line, predict what it does, and see why.
import { $, html, row, ruleLink, say, write } from "./dom.js";

const answer = await fetch(`/lessons/${encodeURIComponent(new URLSearchParams(location.search).get("name"))}`);
const lesson = answer.ok ? await answer.json() : { title: "There is no such lesson", story: "", steps: [] };
let [place, asked, right] = [0, 0, 0];

// The plain lines of a script in words. Options stay as they are written.
function meaning(line) {
  const [who, verb, ...rest] = line.split(/\s+/).filter((it) => !it.startsWith("id="));
  const name = who === "qlp" ? "The liquidity provider" : who.length > 2 ? who[0].toUpperCase() + who.slice(1) : who;
  const sized = (words) => words.join(" ").replace("@ market", "at any price").replaceAll("@", "at");
  const [bid, ask] = sized(rest).split(" / ");
  const options = rest.length > 3 ? ` The order has the option ${rest.slice(3).join(" ")}.` : "";
  const sentences = {
    buy: `${name} wants to buy ${sized(rest.slice(0, 3))}.${options}`,
    sell: `${name} wants to sell ${sized(rest.slice(0, 3))}.${options}`,
    amend: `${name} changes the order to ${sized(rest.slice(1))}.`,
    cancel: `${name} cancels the order.`,
    quote: `${name} offers to buy ${bid}, and to sell ${ask}.`,
    pull: `${name} withdraws the quote.`,
    indicate: `${name} shows that prices will lie from ${bid} to ${ask}.`,
    frame: `${name} starts an auction, with a bid of ${bid} and an ask of ${ask}.`,
  };
  return sentences[verb] ?? "Time passes.";
}

function showBook(status, sides) {
  write($("status"), status);
  const table = (orders, side) => html("table", {}, row("th", [["buyer", "seller"][side], "shares", "limit"]), ...orders.map((it) => row("td", it)));
  $("book").replaceChildren(...sides.map(table));
}

function reveal(guess) {
  const { time, line, prediction, comment, events, auction, status, book } = lesson.steps[place++];
  const isRight = prediction && (guess === prediction.answer || Number(guess.replace(",", ".")) === Number(prediction.answer));
  [asked, right] = [asked + Number(Boolean(prediction)), right + Number(Boolean(isRight))];
  const verdict = prediction && html("p", { className: `verdict ${isRight ? "good" : "bad"}` }, isRight ? `Right: ${prediction.answer}.` : `You said ${guess}. The answer is ${prediction.answer}.`);
  const reasons = html("ol", { className: "reasons" }, ...events.map(([rule, text]) => html("li", {}, text, html("small", {}, ruleLink(rule)))));
  const candidates = auction && [row("th", ["price", "demand", "supply", "volume", "surplus", ""]), ...auction.candidates.map((it) => row("td", it))];
  const working = auction && html("div", {}, html("div", { className: "scrolls" }, html("table", {}, ...candidates)), ...auction.steps.map((it) => html("p", {}, it)));
  for (const earlier of $("past").children) earlier.open = false;
  $("past").append(html("details", { open: true, className: "step" }, html("summary", {}, `${time} ${meaning(line)}`), verdict, comment && html("p", {}, comment), reasons, working));
  showBook(status, book);
  ask();
  [$("present"), $("past").lastChild].forEach((it) => it.scrollIntoView({ block: "nearest" }));
}

function ask() {
  const step = lesson.steps[place];
  [$("next").hidden, $("end").hidden] = [!step, Boolean(step) || place === 0];
  if (!step) {
    say("score", asked > 0 && `You predicted ${right} of ${asked} results.`);
    $("verdicts").replaceChildren(...(lesson.verdicts ?? []).map((it) => html("p", {}, it)));
    say("model", lesson.answer);
    return write($("homework"), lesson.question ?? "");
  }
  write($("progress"), `Step ${place + 1} of ${lesson.steps.length}, at ${step.time}`);
  write($("line"), step.line);
  write($("meaning"), meaning(step.line));
  say("question", step.prediction?.question);
  const choices = step.prediction?.choices.map((it) => html("button", { type: "button", className: "main", onclick: () => reveal(it) }, it));
  const guess = step.prediction && html("input", { id: "guess", inputMode: "decimal", required: true, autocomplete: "off" });
  const others = [guess, html("button", { id: "step", className: "main" }, guess ? "Check" : "Step")].filter(Boolean);
  $("answers").replaceChildren(...(choices?.length ? choices : others));
  $("answers").firstChild.focus({ preventScroll: true });
}

document.title = lesson.title;
write($("title"), lesson.title);
write($("story"), lesson.story);
$("next").onsubmit = (event) => (event.preventDefault(), reveal($("guess")?.value.trim()));
showBook(`It is empty, and the last price was ${lesson.reference_price ?? "none"}.`, [[], []]);
ask();
