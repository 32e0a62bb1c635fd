"""The built-in strategy `minimum` in Python: the least size, at the widest spread allowed.

It quotes around the desk's signal. Without one it takes the last price, which the built-in
strategy improves on.
"""

import parkett

REQUOTE_NS = 100_000_000
BACK_OFF_NS = 10_000_000_000


class Minimum(parkett.Strategy):
    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self.standing: tuple[int, float, float] | None = None
        self.sent_at = self.timer = 0
        self.wait = REQUOTE_NS

    def on_update(self, desk: parkett.Desk) -> None:
        if not (desk.can_quote and desk.holds_mandate):
            return
        middle = desk.signal or desk.last_price
        width = desk.maximum_spread(middle)
        low = middle - width / 2
        bid = desk.round_up(low)
        ask = desk.round_down(min(low + width, bid + desk.maximum_spread(bid)))
        size = max(1, -(-desk.minimum_size // desk.lot)) * desk.lot
        if self.is_near(desk, size, bid, ask):
            return
        allowed = self.sent_at + self.wait
        if desk.now_ns >= allowed:
            desk.quote((size, bid), (size, ask))
            self.standing, self.sent_at, self.wait = (size, bid, ask), desk.now_ns, REQUOTE_NS
        elif self.timer != allowed:
            self.timer = allowed
            desk.wake_after((allowed - desk.now_ns) / 1e9)

    def is_near(self, desk: parkett.Desk, size: int, bid: float, ask: float) -> bool:
        if self.standing is None:
            return False
        old_size, old_bid, old_ask = self.standing
        is_valid = old_ask <= desk.round_down(old_bid + desk.maximum_spread(old_bid))
        drift = max(abs(old_bid - bid), abs(old_ask - ask))
        return old_size == size and is_valid and drift <= 0.1 * (ask - bid)

    def on_fill(self, desk: parkett.Desk, fill: parkett.Fill) -> None:
        self.standing, self.wait = None, REQUOTE_NS

    def on_rejection(self, desk: parkett.Desk, id: int, reason: str) -> None:
        self.standing, self.wait = None, BACK_OFF_NS if desk.can_quote else REQUOTE_NS

    def on_phase(self, desk: parkett.Desk, phase: str) -> None:
        if phase in ("closed", "suspended"):
            self.forget()

    def on_timer(self, desk: parkett.Desk) -> None:
        self.on_update(desk)


if __name__ == "__main__":
    print(parkett.run("sponsor-month", strategies={"ds": Minimum}))
