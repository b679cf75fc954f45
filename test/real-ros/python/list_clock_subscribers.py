"""Prints the nodes that subscribe to /clock, once some node follows the guard's clock and only one is left."""

import json

from common import Client

client = Client("clock_subscribers")


def subscribers(topic):
    return [endpoint.node_name for endpoint in client.node.get_subscriptions_info_by_topic(topic)]


client.until(lambda: subscribers("/guard/clock") and len(subscribers("/clock")) == 1, "one subscriber to /clock")
print(json.dumps({"nodes": subscribers("/clock")}))
