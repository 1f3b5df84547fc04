; An extension that PIE64 did not have: filling the cache of remote words. docs/design/scalable.md says why it is safe.
;
; The word that a context waits for comes first, and the context goes on while the rest of the line arrives.

; The two ends of a line's transfer, from a pointer's word on and round to the one before it.
.macro each_word instruction, pointer
        .set    LINE_WORD, 0
.rept FETCHED_WORDS
        \instruction [\pointer + LINE_WORD]
        .set    LINE_WORD, LINE_WORD + 1
.endr
.endm

; Branches unless the word in a1 points into the IU that a0 does. Changes t0.
.macro if_elsewhere target
        xor     t0, a0, a1
        shr     t0, t0, WORD_IU_SHIFT
        bnz     t0, \target
.endm

.if PROXIES
#include "proxies.s"
.endif

; fetch: a read that has missed. An earlier command may have fetched the word meanwhile.
; In: a0 = a pointer.  Reply: the word there.
fetch:
        probe   a1, a0
        bnot    a1, unbound, .Lfetched
.if PROXIES
        if_shared fetch_shared
fetch_from_owner:
        connect a0
        start   slave_fetch
        send_as_reader
.else
        call_slave a0, slave_fetch
.endif
        recv    a1
.if PROXIES
        reply   a1
        each_word fill, a0
        note_sharing
        bnz     proxy, leave_copy
        next
.elseif FETCHED_WORDS
        reply   a1
        each_word fill, a0
        release
        next
.else
        release
        keep    a0, a1
.endif
.Lfetched:
        reply   a1
        next

slave_fetch:
        recv    a0
        ld      a1, [a0]
        send    a1
        each_word stream, a0
.if PROXIES
        send_last_reader
.endif
        next

; fetch_variable: a dereference that has missed. The slave sends each word of the chain for as long as that stays in
; its IU, and then perhaps the line of the value.
; In: a0 = a reference.  Reply: the value, or a reference to the unbound variable at the chain's end.
fetch_variable:
        probe   a1, a0
        bis     a1, unbound, 1f
.Lvariable_holds:
        bnot    a1, ref, .Lfetched
        mov     a0, a1
        jmp     fetch_variable
1:
.if PROXIES
        if_shared fetch_shared_variable
.endif
        call_slave a0, slave_fetch_variable
2:      recv    a1
        bis     a1, open, .Lstill_unbound
        keep    a0, a1
        bis     a1, ref, 4f
        reply   a1
.if READS_AHEAD
        bnot    a1, compound, 3f
        if_elsewhere 3f
        each_word fill, a1
.endif
3:      release
        next
4:      if_elsewhere 5f
        mov     a0, a1
        jmp     2b
5:      release
        mov     a0, a1
        jmp     fetch_variable
.Lstill_unbound:
        release
.Lreply_unbound:
        reply   a0
        next

slave_fetch_variable:
        recv    a1
1:      ld      a1, [a1]
        send    a1
        bremote a1, idle
        bis     a1, ref, 1b
.if READS_AHEAD
        bnot    a1, compound, idle
        each_word stream, a1
.endif
        next

.if PUSHES
; push: as activate, and each woken goal finds the variable in its cache, with the line of a value that lies here.
; In: a0 = the first hook, a1 = the variable, a2 = its value.
push:
        call_slave a0, slave_push
        send    a1
        send    a2
.if FETCHED_WORDS
        bnot    a2, compound, 1f
        bremote a2, 1f
        send    a2
        each_word stream, a2
        jmp     2f
1:      send    zero
.endif
2:      hang_up a0
        bis     a0, hook, push
        next

slave_push:
        recv    a0
        ld      t3, [a0 + HOOK_NEXT]
        recv    a1
        recv    a2
        keep    a1, a2
        point   a0, [a0], TAG_LINK
.if FETCHED_WORDS
        recv    a2
        bz      a2, 1f
        each_word fill, a2
.endif
1:      send    t3
        mail    a0
        next
.endif

.if PROXIES
#undef owner
#undef proxy
.endif
