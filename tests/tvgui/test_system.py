import sys

from tvgui import system


def test_missing_system_libraries_are_named(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(system, "_loads", lambda library: "cursor" not in library)
    assert "`sudo apt install libxcb-cursor0`" in system.why_no_window()
