import pytest

from scripts.bootstrap import ROOT
from scripts.cut_arguments import VARIABLE, whole_arguments


def started(arguments, script=r"C:\R&D work\scripts\run.cmd"):
    return rf'C:\WINDOWS\system32\cmd.exe /c ""{script}" {arguments}"'


@pytest.mark.parametrize(
    "arguments", ["S&P500.csv", 'test S&P!500.csv --series "a b"', 'test "a b.csv" --series R&D']
)
def test_a_name_that_was_cut_is_found_whole(monkeypatch, arguments):
    monkeypatch.setenv(VARIABLE, started(arguments))
    assert whole_arguments() == arguments


@pytest.mark.parametrize(
    "line",
    [
        "",
        r'"C:\WINDOWS\system32\cmd.exe" ',
        started(""),
        started('test "S&P 500.csv"'),
        started("test a.csv && echo done"),
        started("test a.csv & pause"),
        started("test a.csv >log.txt 2>&1"),
        started("S&P500.csv", r"C:\course\run.cmd"),
    ],
)
def test_any_other_command_line_is_left_to_cmd(monkeypatch, line):
    monkeypatch.setenv(VARIABLE, line)
    assert whole_arguments() is None


def test_the_launcher_sets_the_variable():
    assert f'set "{VARIABLE}=!cmdcmdline!"' in (ROOT / "scripts" / "python.cmd").read_text()
