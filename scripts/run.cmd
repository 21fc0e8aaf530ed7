@echo off
rem PowerShell passes a name with an ampersand without quotes, so cmd.exe has cut the
rem arguments there, and would run the rest as a command. Its own command line still has them whole.
setlocal EnableDelayedExpansion
set "line=!cmdcmdline!"
if "!line:/c ""=!"=="!line!" goto whole
set "given=!line:*run.cmd" =!"
if "!given!"=="!line!" goto whole
if "!given:&=!"=="!given!" goto whole
set "TVGUI_UNCUT=!given:~0,-1!"
setlocal DisableDelayedExpansion
call "%~dp0python.cmd" "%~dp0bootstrap.py" run
rem This ends cmd.exe itself, before it comes to the rest.
exit %errorlevel%

:whole
endlocal
"%~dp0python.cmd" "%~dp0bootstrap.py" run %*
