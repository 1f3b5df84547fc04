.purgem further_command
.macro further_command
        jmp     forward
.endm
