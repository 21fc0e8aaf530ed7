import pytest

from scripts.packages import installer, makensis


@pytest.mark.skipif(not makensis(), reason="NSIS is not installed")
def test_the_installer_compiles_and_asks_for_no_administrator(tmp_path):
    (folder := tmp_path / "a program").mkdir()
    (folder / "tvgui.exe").write_bytes(b"MZ")
    content = installer(folder, tmp_path / "a-setup.exe").read_bytes()
    assert content.startswith(b"MZ")
    assert b'level="asInvoker"' in content
