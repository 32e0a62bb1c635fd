"""Stops any socket that is aimed beyond this machine, before it is used, and notes it."""

import os
import sys


def guard(event, arguments):
    if event in ("socket.connect", "socket.bind", "socket.sendto"):
        address = arguments[1]
        if isinstance(address, tuple) and address[0] not in ("127.0.0.1", "::1", "localhost"):
            with open(os.environ["STRAY_SOCKETS"], "a") as log:
                print(event, address, file=log)
            raise OSError(f"{address} is not the loopback address")


sys.addaudithook(guard)
