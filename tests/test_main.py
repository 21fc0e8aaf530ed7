import os
import subprocess
import sys

import pytest

import main
from core.cli.main import COMMANDS
from resources import ROOT


def test_the_program_prints_gamma_whatever_the_console():
    command = [sys.executable, ROOT.parent / "main.py", "test", ROOT / "examples" / "with-arch.csv"]
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    printed = subprocess.check_output(command, env=environment)
    assert "γ not calibrated" in printed.decode()


@pytest.mark.parametrize("name", COMMANDS)
def test_each_subcommand_goes_to_the_command_line_and_has_help(name, capsys):
    assert main._is_for_the_command_line(name)
    with pytest.raises(SystemExit, match="0"):
        main._command_line([name, "--help"])
    assert "--json" in capsys.readouterr().out
