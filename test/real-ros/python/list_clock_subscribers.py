"""Prints the nodes that subscribe to /clock, once some node follows the guard's clock and only one is left."""

import json

from common import Client

client = Client("clock_subscribers")


def subscribers(topic):
    return [endpoint.node_name for endpoint in client.node.get_subscriptions_info_by_topic(topic)]


def is_settled():
    names = subscribers("/clock")
    return subscribers("/guard/clock") and len(names) == 1 and "UNKNOWN" not in names[0]


client.until(is_settled, "one subscriber to /clock")
print(json.dumps({"nodes": subscribers("/clock")}))
