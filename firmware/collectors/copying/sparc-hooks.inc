.purgem before_heap_opens
.macro before_heap_opens
        call    start_collector
         nop
.endm
