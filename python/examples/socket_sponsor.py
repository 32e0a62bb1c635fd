"""A sponsor at the socket of `parkett serve sponsor-month --lock-step ds`."""

import json
import sys
from decimal import Decimal

from websockets.sync.client import connect

with connect(sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:8420/socket") as socket:
    socket.send(json.dumps({"join": "ds"}))
    for message in map(json.loads, socket):
        if message["type"] == "error":
            sys.exit(message["message"])
        if message["type"] == "result":
            card = message["sponsors"][0]
            print("net profit", card["net_profit"], "compliant", card["months"][0]["compliant"])
        if message["type"] != "turn":
            continue
        market, account = message["markets"][0], message["accounts"][0]
        # About 1 % either side of the last price, on a grid that neighbouring ticks share.
        last, grid = Decimal(market["last"]), 5 * Decimal(market["tick"])
        bid, ask = (round(last * Decimal(it) / grid) * grid for it in ("0.99", "1.01"))
        quoted = {Decimal(order["price"]) for order in account["orders"]}
        is_open = market["phase"] not in ("closed", "post_trading")
        is_stale = quoted != {bid, ask} or not account["duties"]["is_valid"]
        if is_open and is_stale and message["sent"] == 0:
            size = 2 * account["duties"]["minimum_size"]
            socket.send(json.dumps({"send": f"quote {size} @ {bid} / {size} @ {ask}"}))
        socket.send(json.dumps({"done": True}))
