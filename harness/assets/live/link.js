// The socket. It comes back by itself, and then says again what `greet` returns.
import { $, html, say } from "./dom.js";

export const room = new URLSearchParams(location.search).get("room") ?? "";
export const address = (path, name = room) => (name ? `${path}?room=${encodeURIComponent(name)}` : path);

export function connect(greet, handlers) {
  let [socket, isDismissed] = [null, false];
  const send = (message) => socket.readyState === WebSocket.OPEN && socket.send(JSON.stringify(message));
  const open = () => {
    socket = new WebSocket(`ws://${location.host}${address("/socket")}`);
    socket.onopen = () => {
      say("alarm", "");
      greet().forEach(send);
    };
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (message.type === "dismissed") {
        isDismissed = true;
        say("alarm", `You are no longer connected: ${message.message}.`);
      }
      handlers[message.type]?.(message);
    };
    socket.onclose = () => {
      if (isDismissed) return;
      say("alarm", "The connection is lost, so nothing that you do is sent. Trying again…");
      setTimeout(open, 500 + 1000 * Math.random());
    };
  };
  open();
  return send;
}

export async function showInvitation() {
  const { url, code, is_local } = await (await fetch(address("/invitation.json"))).json();
  const picture = html("img", { src: `data:image/svg+xml,${encodeURIComponent(code)}`, alt: "The QR code of the address" });
  const warning = is_local && html("p", { className: "quiet" }, "Only this machine can connect. For phones, start Parkett with --host 0.0.0.0.");
  $("invitation").replaceChildren(html("div", {}, picture, html("p", {}, html("a", { href: url, target: "_blank" }, url)), warning));
}

// Fills the choice of instruments once, and shows it if there is a choice.
export function offerInstruments({ instruments }) {
  if ($("instrument").options.length > 0) return;
  $("instrument").append(...instruments.map((it) => html("option", { value: it }, it)));
  $("instrument").hidden = instruments.length < 2;
}
