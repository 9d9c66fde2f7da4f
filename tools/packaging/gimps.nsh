; Which GIMPs are installed, and whether Strata can start from a settings folder. All of them share
; %APPDATA%\GIMP\VERSION, and one that cannot run a plug-in there shows an error at every start.
!include LogicLib.nsh
!include FileFunc.nsh

!define PACKAGES "Software\Classes\Local Settings\Software\Microsoft\Windows\CurrentVersion\AppModel\Repository\Packages"
!define GIMP_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\GIMP-3_is1"
!define SYSTEM_KEY "SYSTEM\CurrentControlSet\Control\Session Manager\Environment"
!define MACHINE_X86_64 0x8664

Var obstacle ; "", "store" or "processor".
; Lists of versions, such as "3.0 3.2 ".
Var able_versions
Var barred_versions
Var usable

; Sets $R0 to what a program is built for, or to "" if it cannot be read.
Function read_machine
  ClearErrors
  FileOpen $R1 $R0 r
  ${IfNot} ${Errors}
    ; The place of the PE header, and then the word after its mark.
    FileSeek $R1 60
    FileReadWord $R1 $R0
    IntOp $R0 $R0 + 4
    FileSeek $R1 $R0
    FileReadWord $R1 $R0
    FileClose $R1
  ${Else}
    StrCpy $R0 ""
  ${EndIf}
FunctionEnd

; gimp.org's installer chooses the build by the machine, and registers it for one user or for all.
!macro find_installed ROOT VIEW
  SetRegView ${VIEW}
  ReadRegStr $R0 ${ROOT} "${GIMP_KEY}" InstallLocation
  ReadRegStr $R2 ${ROOT} "${GIMP_KEY}" DisplayVersion
  SetRegView default
  ${If} $R0 != ""
    StrCpy $R2 $R2 3
    StrCpy $R0 "$R0\bin\gimp-$R2.exe"
    Call read_machine
    ${If} $R0 = ${MACHINE_X86_64}
      StrCpy $able_versions "$able_versions$R2 "
    ${ElseIf} $R0 != ""
      StrCpy $barred_versions "$barred_versions$R2 "
      StrCpy $obstacle processor
    ${EndIf}
  ${EndIf}
!macroend

; A package's name is such as GIMP.43237F745459_3.0.4.0_x64__PUBLISHER. It may run no program but its own.
Function find_store_packages
  StrCpy $R3 0 ; How many are registered, of any version.
  ${For} $R0 0 99999
    EnumRegKey $R1 HKCU "${PACKAGES}" $R0
    ${IfThen} $R1 == "" ${|} ${Break} ${|}
    StrCpy $R2 $R1 5
    ${IfThen} $R2 != "GIMP." ${|} ${Continue} ${|}
    IntOp $R3 $R3 + 1
    ${Do}
      StrCpy $R2 $R1 1
      StrCpy $R1 $R1 "" 1
      ${IfThen} $R2 == "" ${|} ${Break} ${|}
    ${LoopUntil} $R2 == "_"
    StrCpy $R2 $R1 1
    ${If} $R2 == 3
      StrCpy $R1 $R1 3
      StrCpy $barred_versions "$barred_versions$R1 "
      StrCpy $obstacle store
    ${EndIf}
  ${Next}

  ; Windows does not document that key. A package's folder shows it too, but not its version.
  FindFirst $R0 $R1 "$LOCALAPPDATA\Packages\GIMP.*"
  FindClose $R0
  ${If} $R3 = 0
  ${AndIf} $R1 != ""
    StrCpy $obstacle store
  ${EndIf}
FunctionEnd

; Call once, before judge_folder.
Function find_gimps
  !insertmacro find_installed HKCU 64
  !insertmacro find_installed HKLM 64
  !insertmacro find_installed HKLM 32
  Call find_store_packages
  ; An emulated program's own environment says AMD64.
  ReadRegStr $R0 HKLM "${SYSTEM_KEY}" PROCESSOR_ARCHITECTURE
  ${If} $R0 == ARM64
  ${AndIf} $able_versions == ""
    StrCpy $obstacle processor
  ${EndIf}
FunctionEnd

; Sets $usable to VALUE if LIST has the version in $R0.
!macro if_listed LIST VALUE
  StrLen $R2 "${LIST}"
  ${ForEach} $R1 0 $R2 + 4
    StrCpy $R3 "${LIST}" 3 $R1
    ${IfThen} $R3 == "" ${|} ${Break} ${|}
    ${IfThen} $R3 == $R0 ${|} StrCpy $usable ${VALUE} ${|}
  ${Next}
!macroend

; Sets $usable to 1 or 0 for the settings folder $0. Beside a GIMP that cannot run Strata, only a
; folder is used that is known to be another's alone.
Function judge_folder
  StrCpy $usable 0
  ${GetParent} $0 $R0
  ${If} $obstacle == ""
    ; What a package of the Store has left behind is no GIMP's.
    StrLen $R1 "$LOCALAPPDATA\Packages\"
    StrCpy $R1 $0 $R1
    ${IfThen} $R1 != "$LOCALAPPDATA\Packages\" ${|} StrCpy $usable 1 ${|}
  ${ElseIf} $R0 == "$APPDATA\GIMP"
    ${GetFileName} $0 $R0
    !insertmacro if_listed $able_versions 1
    !insertmacro if_listed $barred_versions 0
  ${EndIf}
FunctionEnd
