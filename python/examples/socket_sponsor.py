"""A sponsor at the socket of `parkett serve sponsor-month --lock-step ds`."""

import json
import sys
from decimal import Decimal

from websockets.sync.client import connect

with connect(sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:8420/socket") as socket:
    socket.send(json.dumps({"join": "ds"}))
    quoted = None
    for message in map(json.loads, socket):
        if message["type"] == "error":
            sys.exit(message["message"])
        if message["type"] == "result":
            card = message["sponsors"][0]
            print("net profit", card["net_profit"], "compliant", card["months"][0]["compliant"])
        if message["type"] != "turn":
            continue
        market, duties = message["markets"][0], message["accounts"][0]["duties"]
        last, tick = Decimal(market["last"]), Decimal(market["tick"])
        is_open = market["phase"] not in ("closed", "post_trading")
        if is_open and (last != quoted or not duties["is_valid"]):
            # About 1 % either side of the last price, on a grid that neighbouring ticks share.
            grid, size, quoted = 5 * tick, 2 * duties["minimum_size"], last
            bid, ask = (round(last * Decimal(it) / grid) * grid for it in ("0.99", "1.01"))
            socket.send(json.dumps({"send": f"quote {size} @ {bid} / {size} @ {ask}"}))
        socket.send(json.dumps({"done": True}))
