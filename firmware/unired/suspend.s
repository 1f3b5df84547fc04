; Waiting for variables.
;
; A suspended goal has one record, in its IU's suspended goal queue, and one hook for each variable that it waits for.
; Record and hooks lie together in the goal's own IU, so no other IU has to allocate, and the local collector leaves
; them in place. A variable holds a pointer to its first hook, and each hook the variable's previous content.
; The first hook to fire empties the record; the others are then stale, and keep their page until they fire too.

; note_wait: the clause being tried needs the value of an unbound variable. Once the list is half full, each clause
; adds its first variable only: the clause cannot match before that one is bound.
; In: a0 = the variable.  Changes t0, t1.
note_wait:
        bnot    waits, marked, note_wait_always
        lea     t0, [scratch + MOST_WAITS / 2]
        bbelow  waits, t0, note_wait_always
        ret
note_wait_always:
        ori     waits, waits, WORD_MARK
        mov     t0, scratch
1:      bnotbelow t0, waits, 2f
        ld      t1, [t0]
        lea     t0, [t0 + 1]
        bne     t1, a0, 1b
        ret
2:      lea     t0, [scratch + MOST_WAITS]
        bnotbelow waits, t0, .Ltoo_many_waits
        st      a0, [waits]
        lea     waits, [waits + 1]
        ret
.Ltoo_many_waits:
        seti    a0, CAUSE_TOO_MANY_WAITS
        jmp     goal_error

; settle_head: a head has no mismatch, and the wait list is not empty. If only earlier clauses wait, this one may
; commit, unless one of their variables has been bound meanwhile: then one of them might be the first to match.
; Out: a0 = 0 to commit, otherwise this clause waits too.  Changes t0, t1.
settle_head:
        andi    a0, waits, WORD_MARK
        bz      a0, 1f
        xor     kept, waits, a0
        ret
1:      mov     t0, scratch
2:      ld      t1, [t0]
        ld      t1, [t1]
        lea     t0, [t0 + 1]
        bnot    t1, open, restart_goal
        bbelow  t0, kept, 2b
        ret

; wait_for: suspends the goal on one variable.
; In: a0 = the variable.
wait_for:
        st      a0, [scratch]
        lea     kept, [scratch + 1]

; no_clause_matched: suspends the goal on the variables below `kept`, or fails it if there are none.
no_clause_matched:
#define record  s0
#define mine    s1
#define listed  s2
        beq     kept, scratch, goal_failed
        sub     a1, kept, scratch
        shr     a1, a1, WORD_LOCATION_SHIFT
        shl     a0, a1, 1               ; HOOK_SIZE words each
        addi    a0, a0, RECORD_SIZE
        addi    a1, a1, 1
.Lallocate_record:
        alloc   record, AREA_SUSPENSIONS, a0, a1
        bz      record, .Lsuspensions_full
        st      frame, [record + RECORD_FRAME]
        ask     t0, SPARC_SUSPEND, cell, record ; the record is queued before any hook can fire
        tally   COUNTER_SUSPENSIONS
        point   mine, [record + RECORD_SIZE], TAG_HOOK
        mov     listed, scratch
.Lhook_variable:
        ld      a0, [listed]
        st      record, [mine + HOOK_RECORD]
        bremote a0, .Lhook_remote
        seti    t0, TAG_UNBOUND
1:      mov     t1, t0
        st      t1, [mine + HOOK_NEXT]
        cas     t0, [a0], t1, mine
        beq     t0, t1, .Lhooked
        bis     t0, open, 1b
.Lbound_meanwhile:
        point   t0, [mine], TAG_LINK
        post    SPARC_WAKE, t0
.Lhooked:
        lea     listed, [listed + 1]
        lea     mine, [mine + HOOK_SIZE]
        bbelow  listed, kept, .Lhook_variable
        next
.Lhook_remote:
        ask     t0, NIP_SUSPEND, a0, mine
        bis     t0, open, .Lhooked
        jmp     .Lbound_meanwhile
.Lsuspensions_full:
        need_page AREA_SUSPENSIONS, a0
        bnz     t0, .Lallocate_record
        jmp     goal_given_back
#undef record
#undef mine
#undef listed

; bind: binds a variable, atomically at its own IU, and fires its hooks. A hook of another IU goes to the NIP, which
; takes the rest of the chain with it.
; In: a0 = the variable, a1 = its value.  Out: a2 = what it held, which is `open` unless another binding won.
; Changes t0, t1.
bind:
        bremote a0, .Lbind_remote
        seti    a2, TAG_UNBOUND
1:      mov     t0, a2
        cas     a2, [a0], t0, a1
        beq     a2, t0, .Lfire_hook
        bis     a2, open, 1b
.Lbind_done:
        ret
.Lfire_hook:
        bnot    t0, hook, .Lbind_done
        bremote t0, 2f
        point   t1, [t0], TAG_LINK
        ld      t0, [t0 + HOOK_NEXT]
        post    SPARC_WAKE, t1
        jmp     .Lfire_hook
2:      post    NIP_ACTIVATE, t0
        ret
.Lbind_remote:
        ask     a2, NIP_BIND, a0, a1
        ret
