; Priorities. The last word of each goalframe is its priority, and an IU reduces only the goals at its level: the
; highest priority that it has met since it last had nothing to do. sparc/priorities.S keeps the others.

; await_turn: each of the user's predicates starts with a call of this.  Changes a0, t0.
await_turn:
        ld      a0, [frame + FRAME_LENGTH]
        addr    t0, PRIORITY_LEVEL
        shl     a0, a0, WORD_LOCATION_SHIFT - WORD_INTEGER_SHIFT
        add     a0, a0, frame
        ld      t0, [t0]
        ld      a0, [a0 - 1]
        bne     a0, t0, 1f
        ret
1:      blt     t0, a0, raise_level
.if LAST_CALLS
        call    save_progress
.endif
        post    SPARC_DEFER, cell, a0
        next

; raise_level: a goal of this priority can run.
; In: a0.  Changes t0, t1.
raise_level:
        addr    t0, PRIORITY_LEVEL
        ld      t1, [t0]
        bge     t1, a0, 1f
        st      a0, [t0]
1:      ret
