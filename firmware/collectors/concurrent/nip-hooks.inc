#include <collectors/paper/nip-hooks.inc>

.purgem further_command
.macro further_command
        jmp     shade
.endm
