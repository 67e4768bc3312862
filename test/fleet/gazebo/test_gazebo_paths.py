from pathlib import Path

from oddic_ros.fleet.gazebo.paths import search_paths

EXPORTS = """<package><export>
  <gazebo_ros gazebo_model_path="${prefix}/models" plugin_path="${prefix}/../../lib"/>
  <gazebo_ros gazebo_media_path="/media"/>
</export></package>"""


def test_exported_folders_follow_the_users_own(monkeypatch):
    for name, text in {"room": EXPORTS, "broken": "<package"}.items():
        Path("ws/share", name).mkdir(parents=True)
        Path("ws/share", name, "package.xml").write_text(text)
    for name in ("IGN_GAZEBO_RESOURCE_PATH", "GZ_SIM_SYSTEM_PLUGIN_PATH"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("GZ_SIM_RESOURCE_PATH", "/mine")
    monkeypatch.setenv("LD_LIBRARY_PATH", "/lib")
    paths = search_paths(dict.fromkeys(["broken", "absent", "room"], "ws"))
    assert paths["GZ_SIM_RESOURCE_PATH"] == "/mine:ws/share/room/models:/media"
    assert paths["IGN_GAZEBO_RESOURCE_PATH"] == "ws/share/room/models:/media"
    assert paths["GZ_SIM_SYSTEM_PLUGIN_PATH"] == "/lib:ws/share/room/../../lib"
