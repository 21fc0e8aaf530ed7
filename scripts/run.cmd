@"%~dp0python.cmd" "%~dp0bootstrap.py" run %*
