; Installs for the present user alone, so it needs no administrator. installers.py defines the names in capitals.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
SetCompressorDictSize 32

Name "ppgui"
BrandingText "ppgui ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\ppgui"

!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\ppgui"
!define PROGRAM "$INSTDIR\ppgui-window.exe"
InstallDirRegKey HKCU "${LISTING}" "InstallLocation"

!include MUI2.nsh
!include Integration.nsh
!include LogicLib.nsh
!include WinVer.nsh
!include x64.nsh

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Indonesian

LangString TooOld ${LANG_ENGLISH} "ppgui needs 64-bit Windows 10 or later."
LangString TooOld ${LANG_INDONESIAN} "ppgui memerlukan Windows 10 64-bit atau yang lebih baru."
LangString StillOpen ${LANG_ENGLISH} "ppgui is open. Save your work and close it, then try again."
LangString StillOpen ${LANG_INDONESIAN} "ppgui masih terbuka. Simpan pekerjaan Anda dan tutup, lalu coba lagi."

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 ProductName "ppgui"
VIAddVersionKey /LANG=0 FileDescription "ppgui setup"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 LegalCopyright "MIT licence"

; A running program's file cannot be opened for writing.
!macro WaitUntilClosed file
  ${DoWhile} ${FileExists} "${file}"
    ClearErrors
    FileOpen $0 "${file}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(StillOpen)" /SD IDCANCEL IDCANCEL`
      Abort
    ${EndIf}
  ${Loop}
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastWin10}
    MessageBox MB_OK|MB_ICONSTOP "$(TooOld)" /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section
  !insertmacro WaitUntilClosed "${PROGRAM}"
  !insertmacro WaitUntilClosed "$INSTDIR\ppgui.exe"
  ; An earlier version's libraries must not mix with these.
  ${If} ${FileExists} "${PROGRAM}"
  ${AndIf} ${FileExists} "$INSTDIR\uninstall.exe"
    ExecWait '"$INSTDIR\uninstall.exe" /S _?=$INSTDIR'
  ${EndIf}
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"

  CreateShortcut /NoWorkingDir "$SMPROGRAMS\ppgui.lnk" "${PROGRAM}"
  CreateShortcut /NoWorkingDir "$DESKTOP\ppgui.lnk" "${PROGRAM}"
  WriteRegStr HKCU "Software\Classes\.ppgui" "" "ppgui.project"
  WriteRegStr HKCU "Software\Classes\ppgui.project" "" "ppgui project"
  WriteRegStr HKCU "Software\Classes\ppgui.project\DefaultIcon" "" "${PROGRAM},0"
  WriteRegStr HKCU "Software\Classes\ppgui.project\shell\open\command" "" '"${PROGRAM}" "%1"'
  ${NotifyShell_AssocChanged}

  WriteRegStr HKCU "${LISTING}" DisplayName "ppgui"
  WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTING}" DisplayIcon "${PROGRAM},0"
  WriteRegStr HKCU "${LISTING}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${LISTING}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${LISTING}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${LISTING}" NoModify 1
  WriteRegDWORD HKCU "${LISTING}" NoRepair 1
SectionEnd

; Projects, settings and recovered work stay.
Section Uninstall
  !insertmacro WaitUntilClosed "${PROGRAM}"
  !insertmacro WaitUntilClosed "$INSTDIR\ppgui.exe"
  !include "${REMOVAL}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\ppgui.lnk"
  Delete "$DESKTOP\ppgui.lnk"
  ReadRegStr $0 HKCU "Software\Classes\.ppgui" ""
  ${If} $0 == "ppgui.project"
    DeleteRegKey HKCU "Software\Classes\.ppgui"
  ${EndIf}
  DeleteRegKey HKCU "Software\Classes\ppgui.project"
  DeleteRegKey HKCU "${LISTING}"
  ${NotifyShell_AssocChanged}
SectionEnd
