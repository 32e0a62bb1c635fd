// Each rule id is a link to its rule, which opens in place.
function ruleLink(id) {
  const link = html("a", { href: `#rule-${id}`, class: "rule" }, id);
  link.onclick = (event) => {
    event.preventDefault();
    $("rule-text").replaceChildren(...[...$(`rule-${id}`).children].map((it) => it.cloneNode(true)));
    $("rule").showModal();
  };
  return link;
}

// An id stands before a colon or a comma, or in brackets. Elsewhere it may be a user's name.
const withRules = (text) =>
  text.split(/\b([OCAVDQS]\d\d?)(?=[:,)])/).map((part, place) => (place % 2 && $(`rule-${part}`) ? ruleLink(part) : part));

for (const line of document.querySelectorAll("p.ruled, .ruled li")) line.replaceChildren(...withRules(line.textContent));
