"""A node's statuses on `/diagnostics`."""

from collections.abc import Mapping

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

# Its subject, its problem if it has one, and its facts.
Status = tuple[str, str | None, Mapping[str, object]]


class DiagnosticsPublisher:
    def __init__(self, node: Node) -> None:
        self._node = node
        self.publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)

    def send(self, *statuses: Status, is_grave: bool) -> None:
        """Only the first, which is of the node itself, can be an error."""
        message, home = DiagnosticArray(), self._node.get_namespace()
        message.header.stamp = self._node.get_clock().now().to_msg()
        for subject, problem, facts in statuses:
            status = DiagnosticStatus(name=f"{home}: {subject}", hardware_id=home, message="ok")
            status.values = [KeyValue(key=key, value=str(value)) for key, value in facts.items()]
            if problem:
                is_error = is_grave and not message.status
                status.level, status.message = status.ERROR if is_error else status.WARN, problem
            message.status.append(status)
        self.publisher.publish(message)
