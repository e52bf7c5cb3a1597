; For one user, with no administrator. /S is silent, and /D=FOLDER comes last.
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor lzma
!include MUI2.nsh

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Wetpaint"
!define RUNTIME "$INSTDIR\wetpaint-runtime"
!define DESKTOP "-I -m wetpaint.cli.desktop studio"
!define MUI_ICON "${WORK}/runtime/wetpaint.ico"
!define MUI_UNICON "${WORK}/runtime/wetpaint.ico"
!define MUI_FINISHPAGE_RUN "${RUNTIME}\pythonw.exe"
!define MUI_FINISHPAGE_RUN_PARAMETERS "${DESKTOP}"

Name "Wetpaint ${VERSION}"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\Wetpaint"
InstallDirRegKey HKCU "${ENTRY}" InstallLocation
ShowInstDetails show
BrandingText " "

!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Fail text
  MessageBox MB_ICONSTOP "${text}" /SD IDOK
  SetErrorLevel 2
  Abort "${text}"
!macroend

; With this prefix, Windows takes paths of over 260 letters, which version 0.3.0 has.
!macro Remove folder
  StrCpy $1 "${folder}" 1 1
  ${If} $1 == ":"
    RMDir /r "\\?\${folder}"
  ${Else}
    RMDir /r "${folder}"
  ${EndIf}
!macroend

; Windows does not let a running program be opened for writing.
!macro NeedClosed
  ${If} ${FileExists} "${RUNTIME}\python.exe"
    ClearErrors
    FileOpen $0 "${RUNTIME}\python.exe" a
    ${If} ${Errors}
      !insertmacro Fail "Wetpaint is running: close it, then try again."
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

Section
  AddSize ${KILOBYTES}
  !insertmacro NeedClosed

  ; An older version stays as it is until this one is whole.
  !insertmacro Remove "${RUNTIME}.new"
  !insertmacro Remove "${RUNTIME}.old"
  DetailPrint "Unpacking. This takes a few minutes."
  SetDetailsPrint textonly
  SetOutPath "${RUNTIME}.new"
  File /r "${WORK}/runtime/*"
  SetCompress off
  File /oname=libraries.tar.xz "${LIBRARIES}"
  SetCompress auto
  SetDetailsPrint both
  nsExec::ExecToLog '"${RUNTIME}.new\python.exe" -I -B "${RUNTIME}.new\unpack.py"'
  Pop $0
  SetOutPath "$INSTDIR"
  SetDetailsPrint textonly
  ${If} $0 != 0
    !insertmacro Remove "${RUNTIME}.new"
    !insertmacro Fail "Unpacking failed: free 3 GB on this disk, or choose a shorter folder name."
  ${EndIf}
  ClearErrors
  ${If} ${FileExists} "${RUNTIME}\*.*"
    Rename "${RUNTIME}" "${RUNTIME}.old"
  ${EndIf}
  Rename "${RUNTIME}.new" "${RUNTIME}"
  ${If} ${Errors}
    Rename "${RUNTIME}.old" "${RUNTIME}"
    !insertmacro Remove "${RUNTIME}.new"
    !insertmacro Fail "Another program is using Wetpaint's folder: close it, then try again."
  ${EndIf}
  !insertmacro Remove "${RUNTIME}.old"
  SetDetailsPrint both

  File "${WORK}/wetpaint.cmd"
  WriteUninstaller "$INSTDIR\uninstall-wetpaint.exe"
  CreateShortcut "$SMPROGRAMS\Wetpaint.lnk" "${RUNTIME}\pythonw.exe" "${DESKTOP}" "${RUNTIME}\wetpaint.ico"
  WriteRegStr HKCU "${ENTRY}" DisplayName "Wetpaint"
  WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${ENTRY}" DisplayIcon "${RUNTIME}\wetpaint.ico"
  WriteRegStr HKCU "${ENTRY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\uninstall-wetpaint.exe"'
  WriteRegStr HKCU "${ENTRY}" QuietUninstallString '"$INSTDIR\uninstall-wetpaint.exe" /S'
  WriteRegDWORD HKCU "${ENTRY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${ENTRY}" NoModify 1
  WriteRegDWORD HKCU "${ENTRY}" NoRepair 1

  nsExec::ExecToLog '"${RUNTIME}\python.exe" -I -m wetpaint prepare'
  Pop $0
  ${If} $0 != 0
    DetailPrint "The brushes will be prepared at the first start instead."
  ${EndIf}
SectionEnd

Section Uninstall
  !insertmacro NeedClosed
  SetOutPath "$TEMP"
  !insertmacro Remove "${RUNTIME}"
  Delete "$INSTDIR\wetpaint.cmd"
  Delete "$INSTDIR\uninstall-wetpaint.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Wetpaint.lnk"
  DeleteRegKey HKCU "${ENTRY}"
SectionEnd
