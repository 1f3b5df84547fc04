; Under gc.remoteRoom an IU counts the pointers to its own words that leave it, and keeps room for a Remote-Mark entry
; for each (the paper's section 4).

; Counts a word that is being sent, if it is such a pointer. Changes t2 to t4.
.macro count_export word
.if EXPORTED
        bnot    \word, pointer, .Lcounted\@
        bremote \word, .Lcounted\@
        addr    t4, EXPORTED
.Lcount\@:
        ld      t2, [t4]
        addi    t3, t2, ENTRY_SIZE
        cas     t3, [t4], t2, t3
        bne     t3, t2, .Lcount\@
.Lcounted\@:
.endif
.endm
