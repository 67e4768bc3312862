"""Repeats one compliant robot."""

from collections.abc import Collection, Sequence

from oddic_ros.arrays import Floats
from oddic_ros.consensus.disruptions import Attack
from oddic_ros.consensus.registry import register_liar
from oddic_ros.errors import SettingError, suggestion
from oddic_ros.settings import setting


@register_liar("copy")
class Copy(Attack):
    from_the_fleet = ("robot",)
    robot: str = setting("Whom to copy. Default: the honest robot that starts highest.")

    def check_against(self, compliant: Collection[str], /) -> None:
        if self.robot not in compliant:
            remedy = suggestion(self.robot, compliant)
            raise SettingError("robot", f"cannot copy {self.robot!r}; {remedy}")

    def watched(self, _compliant: Sequence[str]) -> Sequence[str]:
        return (self.robot,)

    def _lie(self, _round_number: int, ordered: Floats, /) -> Floats:
        return ordered[..., 0, :]
