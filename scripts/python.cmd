@echo off
rem Runs the first Python that is supported.
setlocal
set "found="
rem Or else asking for a version that is absent would download it.
set "PYTHON_MANAGER_AUTOMATIC_INSTALL=false"
for %%p in ("py.exe -3" "python.exe" "py.exe -3.14" "py.exe -3.13" "py.exe -3.12" "py.exe -3.11") do if not defined found call :try %%p
if not defined found goto none
rem For cut_arguments.py. What is expanded this late is not searched for commands.
setlocal EnableDelayedExpansion
set "TVGUI_CMD_LINE=!cmdcmdline!"
setlocal DisableDelayedExpansion
%found% %*
set "status=%errorlevel%"
%found% "%~dp0cut_arguments.py"
rem This ends cmd.exe itself, or it would run the rest of a name as a command.
if %errorlevel% equ 0 exit %status%
exit /b %status%

:try
%~1 "%~dp0systems.py" >nul 2>nul
if %errorlevel% equ 0 set "found=%~1"
exit /b 0

:none
echo No suitable Python was found; install a 64-bit Python from 3.11 to 3.14 for x64, and try again. 1>&2
exit /b 1
