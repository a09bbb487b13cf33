; Inno Setup's recipe. installer/bundle.py runs it, and gives Version.
[Setup]
AppId=HydroDesk
AppName=HydroDesk
AppVersion={#Version}
DefaultDirName={autopf}\HydroDesk
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
LicenseFile=..\LICENSE
InfoBeforeFile=..\build\licences\NOTICE.txt
SetupIconFile=..\build\icon.ico
OutputDir=..\dist
OutputBaseFilename=HydroDesk-{#Version}-setup

[InstallDelete]
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\dist\hydrodesk\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\HydroDesk"; Filename: "{app}\hydrodesk-window.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.hydro"; ValueType: string; ValueData: "HydroDesk.Project"; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\HydroDesk.Project"; ValueType: string; ValueData: "HydroDesk project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\HydroDesk.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\hydrodesk-window.exe,0"
Root: HKA; Subkey: "Software\Classes\HydroDesk.Project\shell\open\command"; ValueType: string; ValueData: """{app}\hydrodesk-window.exe"" ""%1"""
