; The collector's rows of the NIP's table of commands. Each hook is a macro, which the collector's nip-hooks.inc may
; replace with .purgem and .macro.

; Two instructions: for NIP_REMOTE_MARK and NIP_RESTORE.
.macro mark_commands
        trap
        trap
.endm

; One, for NIP_COLLECTOR.
.macro further_command
.endm

#include <nip-hooks.inc>
