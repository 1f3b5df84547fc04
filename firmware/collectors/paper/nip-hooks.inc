.purgem mark_commands
.macro mark_commands
        jmp     remote_mark
        jmp     restore
.endm
