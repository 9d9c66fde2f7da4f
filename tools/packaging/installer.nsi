; Installs Strata for the current user, into each GIMP 3 that this user has started and that can run
; it. From any other it removes what an earlier release put there.
; /S is silent. The exit status is 1 if it fails.
Unicode true
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
SetCompressorDictSize 32
Name "Strata ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Strata"

!include LogicLib.nsh
!include MUI2.nsh
!include "${__FILEDIR__}/gimps.nsh"

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Strata"
!define MODULES "$LOCALAPPDATA\gegl-0.4\plug-ins"

!define MUI_WELCOMEPAGE_TEXT "$(welcome)"
!define MUI_FINISHPAGE_TEXT "$(finished)"
!define MUI_FINISHPAGE_SHOWREADME "$INSTDIR\plug-ins\strata-data\manual\index.html"
!define MUI_FINISHPAGE_SHOWREADME_TEXT "$(manual)"
!define MUI_FINISHPAGE_SHOWREADME_NOTCHECKED
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES

!macro texts LANGUAGE WELCOME FINISHED MANUAL NO_GIMP IN_USE STORE PROCESSOR
  !insertmacro MUI_LANGUAGE ${LANGUAGE}
  LangString welcome ${LANG_${LANGUAGE}} "${WELCOME}"
  LangString finished ${LANG_${LANGUAGE}} "${FINISHED}"
  LangString manual ${LANG_${LANGUAGE}} "${MANUAL}"
  LangString no_gimp ${LANG_${LANGUAGE}} "${NO_GIMP}"
  LangString in_use ${LANG_${LANGUAGE}} "${IN_USE}"
  LangString store ${LANG_${LANGUAGE}} "${STORE}"
  LangString processor ${LANG_${LANGUAGE}} "${PROCESSOR}"
!macroend
!insertmacro texts English \
  "This adds Strata's texture filters to GIMP 3, for you alone. Close GIMP first." \
  "Start GIMP, and look under Filters > Texture." "Open the manual" \
  "No settings folder of GIMP 3 was found. Install GIMP 3, start it once, and try again." \
  "Strata is in use. Close GIMP, and try again." \
  "GIMP from the Microsoft Store cannot run Strata, so Strata was left out of it. Uninstall that GIMP, get the installer from gimp.org, and try again." \
  "GIMP for ARM or for 32 bits cannot run Strata, so Strata was left out of it. It needs the 64-bit GIMP from gimp.org, on a PC with an Intel or AMD processor."
!insertmacro texts German \
  "Dies fügt GIMP 3 die Texturfilter von Strata hinzu, nur für Sie. Schließen Sie zuerst GIMP." \
  "Starten Sie GIMP und sehen Sie unter Filter > Textur nach." "Das Handbuch öffnen" \
  "Kein Einstellungsordner von GIMP 3 gefunden. Installieren Sie GIMP 3, starten Sie es einmal und versuchen Sie es erneut." \
  "Strata wird gerade benutzt. Schließen Sie GIMP und versuchen Sie es erneut." \
  "GIMP aus dem Microsoft Store kann Strata nicht ausführen, daher wurde Strata dort weggelassen. Deinstallieren Sie dieses GIMP, holen Sie das Installationsprogramm von gimp.org und versuchen Sie es erneut." \
  "GIMP für ARM oder 32 Bit kann Strata nicht ausführen, daher wurde Strata dort weggelassen. Es braucht das 64-Bit-GIMP von gimp.org auf einem PC mit Intel- oder AMD-Prozessor."
!insertmacro texts French \
  "Ceci ajoute les filtres de texture de Strata à GIMP 3, pour vous seul. Fermez d’abord GIMP." \
  "Lancez GIMP, et regardez dans Filtres > Texture." "Ouvrir le manuel" \
  "Aucun dossier de réglages de GIMP 3. Installez GIMP 3, lancez-le une fois, et réessayez." \
  "Strata est en cours d’utilisation. Fermez GIMP, et réessayez." \
  "Le GIMP du Microsoft Store ne peut pas exécuter Strata, qui n’y est donc pas installé. Désinstallez ce GIMP, prenez l’installateur de gimp.org, et réessayez." \
  "GIMP pour ARM ou 32 bits ne peut pas exécuter Strata, qui n’y est donc pas installé. Il faut le GIMP 64 bits de gimp.org, sur un PC à processeur Intel ou AMD."
!insertmacro texts Spanish \
  "Esto añade los filtros de textura de Strata a GIMP 3, solo para usted. Cierre antes GIMP." \
  "Inicie GIMP y busque en Filtros > Textura." "Abrir el manual" \
  "No se encontró ninguna carpeta de ajustes de GIMP 3. Instale GIMP 3, inícielo una vez y vuelva a intentarlo." \
  "Strata está en uso. Cierre GIMP y vuelva a intentarlo." \
  "El GIMP de Microsoft Store no puede ejecutar Strata, así que no queda instalado en él. Desinstale ese GIMP, obtenga el instalador de gimp.org y vuelva a intentarlo." \
  "GIMP para ARM o de 32 bits no puede ejecutar Strata, así que no queda instalado en él. Necesita el GIMP de 64 bits de gimp.org, en un PC con procesador Intel o AMD."
!insertmacro texts SimpChinese \
  "将为当前用户向 GIMP 3 添加 Strata 纹理滤镜。请先关闭 GIMP。" \
  "请启动 GIMP，在“滤镜 > 纹理”中查看。" "打开手册" \
  "找不到 GIMP 3 的设置文件夹。请安装 GIMP 3，启动一次后重试。" \
  "Strata 正在使用中。请关闭 GIMP 后重试。" \
  "Microsoft Store 版 GIMP 无法运行 Strata，因此未向其中安装。请卸载该 GIMP，从 gimp.org 获取安装程序后重试。" \
  "ARM 版或 32 位 GIMP 无法运行 Strata，因此未向其中安装。Strata 需要 gimp.org 的 64 位 GIMP，以及使用 Intel 或 AMD 处理器的电脑。"

; Runs the macro BODY with $0 set to each entry of FOLDER that matches PATTERN. They may be nested.
!macro for_each FOLDER PATTERN BODY
  Push $0
  Push $1
  Push $2
  Push $3
  StrCpy $1 "${FOLDER}"
  FindFirst $2 $3 "$1\${PATTERN}"
  ${DoWhile} $3 != ""
    StrCpy $0 "$1\$3"
    ${If} ${FileExists} "$0\*.*"
      Call ${BODY}
    ${EndIf}
    FindNext $2 $3
  ${Loop}
  FindClose $2
  Pop $3
  Pop $2
  Pop $1
  Pop $0
!macroend

Var visitor

; The installer and the uninstaller each need their own copy. UN is "" or "un.".
!macro shared UN
  Function ${UN}visit_store_package
    !insertmacro for_each "$0\LocalCache\Roaming\GIMP" "3.*" $visitor
  FunctionEnd

  ; Calls $visitor with $0 set to each settings folder. The Microsoft Store's GIMP 3.0 has its own.
  Function ${UN}visit_gimps
    !insertmacro for_each "$APPDATA\GIMP" "3.*" $visitor
    !insertmacro for_each "$LOCALAPPDATA\Packages" "GIMP.*" ${UN}visit_store_package
    ReadEnvStr $0 GIMP3_DIRECTORY
    ${If} $0 != ""
    ${AndIf} ${FileExists} "$0\plug-ins\*.*"
      Call $visitor
    ${EndIf}
  FunctionEnd

  ; GIMP copies the plug-ins to a new version's folder, so they are known by name, not from a list.
  Function ${UN}remove_plug_ins
    !include "${REMOVALS}"
  FunctionEnd

  ; A running GIMP holds the module, so this comes before anything else is changed.
  Function ${UN}remove_all
    ${Do}
      Delete "${MODULES}\strata.dll"
      ${IfNot} ${FileExists} "${MODULES}\strata.dll"
        ${ExitDo}
      ${EndIf}
      MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(in_use)" /SD IDCANCEL IDRETRY +3
      SetErrorLevel 1
      Quit
    ${Loop}
    GetFunctionAddress $visitor ${UN}remove_plug_ins
    Call ${UN}visit_gimps
    StrCpy $0 $INSTDIR
    Call ${UN}remove_plug_ins
  FunctionEnd

  Function ${UN}remove_program
    DeleteRegKey HKCU "${KEY}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR\plug-ins"
    RMDir "$INSTDIR"
    RMDir /r "$INTERNET_CACHE\strata"
  FunctionEnd
!macroend
!insertmacro shared ""
!insertmacro shared "un."

Var gimps

Function count_gimp
  Call judge_folder
  ${If} $usable = 1
    IntOp $gimps $gimps + 1
  ${EndIf}
FunctionEnd

!macro copy FILES FOLDER
  ClearErrors
  CreateDirectory "${FOLDER}"
  CopyFiles /SILENT "${FILES}" "${FOLDER}"
  ${If} ${Errors}
    SetErrorLevel 1
    Abort "$(^ErrorCreating)${FOLDER}"
  ${EndIf}
!macroend

Function add_plug_ins
  Call judge_folder
  ${If} $usable = 1
    !insertmacro copy "$INSTDIR\plug-ins\*" "$0\plug-ins"
  ${EndIf}
FunctionEnd

; GIMP sets its folder up only if that is not there yet, so the installer must not make it.
Function .onInit
  Call find_gimps
  StrCpy $gimps 0
  GetFunctionAddress $visitor count_gimp
  Call visit_gimps
  ${If} $gimps = 0
  ${AndIf} $obstacle == ""
    MessageBox MB_OK|MB_ICONSTOP "$(no_gimp)" /SD IDOK
    SetErrorLevel 1
    Quit
  ${EndIf}
FunctionEnd

Section
  Call remove_all
  ${If} $obstacle == store
    MessageBox MB_OK|MB_ICONEXCLAMATION "$(store)" /SD IDOK
  ${ElseIf} $obstacle == processor
    MessageBox MB_OK|MB_ICONEXCLAMATION "$(processor)" /SD IDOK
  ${EndIf}
  ${If} $gimps = 0
    Call remove_program
    SetErrorLevel 1
    Quit
  ${EndIf}

  ; This copy is the command's, which so outlasts any one version of GIMP.
  SetOutPath "$INSTDIR"
  File /r "${FOLDER}\plug-ins"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${KEY}" DisplayName "Strata for GIMP"
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" Publisher "The Strata authors"
  WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1

  GetFunctionAddress $visitor add_plug_ins
  Call visit_gimps
  !insertmacro copy "$INSTDIR\plug-ins\strata-data\gegl\strata.dll" "${MODULES}"
SectionEnd

Section Uninstall
  Call un.remove_all
  Call un.remove_program
SectionEnd
