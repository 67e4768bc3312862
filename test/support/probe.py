"""A real ROS node with which a test listens and speaks."""

import time

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import Float64MultiArray

from oddic_ros.nodes.common.topics import latched
from support.processes import PATIENCE


class Probe:
    def __init__(self, domain):
        self._context = rclpy.Context()
        rclpy.init(
            args=[],
            context=self._context,
            domain_id=domain,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        self.node = rclpy.create_node("probe", context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.try_shutdown()

    def listen(self, topic, kind, qos=100):
        """A list that grows by each message."""
        messages = []
        self.node.create_subscription(kind, topic, lambda message: messages.append(message), qos)
        return messages

    def arrays(self, topic):
        rows = []
        self.node.create_subscription(
            Float64MultiArray, topic, lambda message: rows.append(list(message.data)), latched(2000)
        )
        return rows

    def diagnostics(self):
        """A function that gives the latest status of a name, with its message among the values."""
        messages = self.listen("/diagnostics", DiagnosticArray)

        def latest(name):
            status = {s.name: s for message in messages for s in message.status}.get(name)
            facts = {v.key: v.value for v in status.values} if status else {}
            return {"message": status.message if status else "", **facts}

        return latest

    def speaker(self, topic, qos=None):
        publisher = self.node.create_publisher(Float64MultiArray, topic, qos or latched(100))
        return lambda *data: publisher.publish(Float64MultiArray(data=[float(x) for x in data]))

    def every(self, seconds, action):
        return self.node.create_timer(seconds, action)

    def until(self, condition, seconds=PATIENCE):
        deadline = time.monotonic() + seconds
        while not (result := condition()):
            assert time.monotonic() < deadline, "the condition never came true"
            self._executor.spin_once(timeout_sec=0.02)
        return result

    def call(self, kind, service, request):
        client = self.node.create_client(kind, service)
        self.until(client.service_is_ready)
        # A request sent just as the two sides are matching can lose its reply.
        futures = []
        timer = self.every(0.2, lambda: futures.append(client.call_async(request)))
        answered = self.until(lambda: [future for future in futures if future.done()])
        timer.cancel()
        return answered[0].result()
