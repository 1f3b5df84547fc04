/*
 * Scheduling and load distribution.
 *
 * New goals join the back of the active goal queue, which is fair and spreads work quickly. When the queue is long
 * for the memory that is free, they join its front: a search then runs depth-first and stops growing.
 * While this IU has many more goals than the least loaded one, its user goals leave through PAN.
 */

        .equ    MOST_NARROWING, 6

/*
 * adapt_breadth: after a global collection. A broad search keeps many goals alive. If so much has survived that no
 * local collection can free enough, the breadth is halved; otherwise it recovers.  Changes t0, t1.
 */
.macro adapt_breadth
        ld      [4 * SYSTEM_NARROWING], t0
        set     LOCAL_FREE_PAGES, t1
        cmp     free_pages, t1
        bl      .Ladapt\@
         add    t0, 1, t1
        sub     t0, 1, t1
.Ladapt\@:
        cmp     t1, MOST_NARROWING
        bleu,a  .Ladapted\@
         st     t1, [4 * SYSTEM_NARROWING]
.Ladapted\@:
.endm

/* In a goalframe's code word: the goal's IU has been drawn. */
        .equ    DRAWN, 1 << WORD_INTEGER_SHIFT

/*
 * choose_at_random: draws an IU for a goal, once, by Marsaglia's xorshift. Goes to .Lrun_here if it is this one.
 * In: t0 = the goal's code word, t2 = its goalframe's byte address.  Out: OUT_B.  Changes t0 to t2.
 */
.macro choose_at_random
        btst    DRAWN, t0
        bne     .Lrun_here
         bset   DRAWN, t0
        st      t0, [t2 + 4 * FRAME_CODE]
        ld      [SELF], t2
        ld      [4 * SYSTEM_RANDOM], t0
        tst     t0
        be,a    .Ldraw\@
         xnor   t2, 1, t0               ! each IU has its own seed
.Ldraw\@:
        sll     t0, 13, t1
        xor     t0, t1, t0
        srl     t0, 17, t1
        xor     t0, t1, t0
        sll     t0, 5, t1
        xor     t0, t1, t0
        and     t0, (1 << IU_BITS) - 1, t1
        cmp     t1, IUS
        bge     .Ldraw\@
         sll    t1, WORD_IU_SHIFT, t1
        cmp     t1, t2
        be      .Lrun_here
         st     t0, [4 * SYSTEM_RANDOM]
        or      t1, TAG_FRAME, t1
        st      t1, [OUT_B]
.endm

/* on_done: a goal has been reduced. Its body's goals lie in consecutive queue cells, linked but for the last. */
on_done:
        ld      [IN_C], a3
        tst     a3
        be      retire_goal
         sll    a3, WORD_LOCATION_SHIFT + 1, a2
        ld      [IN_B], a1
        add     a1, a2, a2
        call    enqueue
         sub    a2, CELL_SIZE * ONE_WORD, a2

/* retire_goal: In: a0 = the queue cell of a goal that UNIRED has finished with. */
retire_goal:
        dec     running
free_goal:
        bytes   a0, t0
        ld      [t0 + 4 * CELL_FRAME], a1
        release a1
free_cell:
        mov     1, progress
        release a0

/* schedule: starts goals while UNIRED has contexts for them. Changes s0. */
schedule:
        tst     paused
        bne     while_paused
         add    queued, running, s0
        st      s0, [PAN_LOAD]
.Lnext_goal:
        cmp     queued, breadth
        ble,a   1f
         cmp    running, CONTEXTS
        cmp     running, DEEP_CONTEXTS  ! goals that start side by side would bury each other's children
1:      bge     serve
         tst    head
        be      serve
         bytes  head, t1
        st      head, [OUT_A]
        ld      [t1 + 4 * CELL_NEXT], head
.if PLACE_BALANCED
        ld      [PAN_LOWEST], t0
        add     t0, PAN_MARGIN, t0
        cmp     s0, t0
        bg      .Loverloaded
.elseif PLACE_RANDOM
        b       .Loverloaded
.endif
         dec    queued
.Lrun_here:
        set     unired_run_goal, t0
        st      t0, [TASK]
        b       .Lnext_goal
         inc    running

.Loverloaded:
        cmp     sending, NIP_BUFFERS    ! the SPARC must not block, since the NIP may be waiting for its inbox
        bge     .Lrun_here
         ld     [t1 + 4 * CELL_FRAME], t0
        bytes   t0, t2
        ld      [t2 + 4 * FRAME_CODE], t0
        set     unired_clauses << WORD_LOCATION_SHIFT, t1
        cmp     t0, t1                  ! a primitive is less work than its journey
        blu     .Lrun_here
         mov    NIP_SEND_GOAL, t3
.if PLACE_RANDOM
        choose_at_random
.else
        st      %g0, [OUT_B]
.endif
        st      t3, [COMMAND]
        inc     sending
        b       .Lnext_goal
         dec    s0

/* on_spawned: a goal has been reduced and goes on as its last call. The body's other goals lie as for on_done. */
on_spawned:
        ld      [IN_B], a3
        tst     a3
        be      serve
         mov    1, progress
        sll     a3, WORD_LOCATION_SHIFT + 1, a2
        mov     a0, a1
        add     a1, a2, a2
        call    enqueue
         sub    a2, CELL_SIZE * ONE_WORD, a2
        b,a     schedule

/* on_yield: a chain of last calls has had its turn. It joins the back even of a long queue, so it starves nobody. */
on_yield:
        dec     running
        mov     1, progress
        mov     a0, a1
        mov     a0, a2
        call    enqueue_last
         mov    1, a3
        b,a     schedule

/* on_place: a call_at/2 goal belongs on another IU. If it cannot leave now, it runs again and asks again. */
on_place:
        tst     paused
        bne     .Lput_back
         dec    running
        cmp     sending, NIP_BUFFERS
        bge     .Lawait_nip
         ld     [IN_B], t0
        st      a0, [OUT_A]
        st      t0, [OUT_B]
        mov     NIP_SEND_GOAL, t0
        st      t0, [COMMAND]
        b       schedule
         inc    sending

/* Goals that asked again at once could keep the inbox full, and the NIP's answer out of it. That answer schedules. */
.Lawait_nip:
        mov     a0, a1
        mov     a0, a2
        call    enqueue_first
         mov    1, a3
        b,a     serve

/* on_sent: another IU has a copy of the goal. */
on_sent:
        mov     1, t0
        tally   COUNTER_GOALS_SENT, t0
        b       free_goal
         dec    sending

/* on_refused: the other IU had no room for the goal. */
on_refused:
        mov     1, t0
        tally   COUNTER_GOALS_REFUSED, t0
        b       .Lput_back
         dec    sending

/* on_retry: there was no room for a goal's reduction. It runs again after the collection. */
on_retry:
        ld      [IN_C], a2
        tst     a2
        be      .Lput_back
         dec    running
        ld      [IN_B], a1
        release a1, a2
.Lput_back:
        mov     a0, a1
        mov     a0, a2
        call    enqueue_first
         mov    1, a3
        b,a     schedule

/*
 * enqueue: adds a chain of queue cells to the active goal queue; enqueue_first and enqueue_last at that end.
 * In: a1 = the first, a2 = the last, a3 = their number.  Changes t0.
 */
enqueue:
        cmp     queued, breadth
        bg      enqueue_first
enqueue_last:
         tst    head
        be      enqueue_first
         bytes  tail, t0
        st      a1, [t0 + 4 * CELL_NEXT]
        bytes   a2, t0
        st      %g0, [t0 + 4 * CELL_NEXT]
        mov     a2, tail
        retl
         add    queued, a3, queued
enqueue_first:
        bytes   a2, t0
        tst     head
        bne     1f
         st     head, [t0 + 4 * CELL_NEXT]
        mov     a2, tail
1:      mov     a1, head
        retl
         add    queued, a3, queued

/* on_stop, on_force: the host announces a global collection, which on_force precedes with a local one. */
on_force:
        bset    PAUSED_LOCAL, paused
on_stop:
        bset    PAUSED_STOPPED, paused

/* while_paused: turns goals away, and waits until those under way have come back. */
while_paused:
        call    save_roots
         mov    -1, s0
        st      s0, [PAN_LOAD]
        btst    PAUSED_LOCAL, paused
        be      serve
         orcc   running, sending, %g0
        bne     serve
         nop
        b,a     collect_locally

/* save_roots: puts the active goal queue's ends where the collectors look for them. */
save_roots:
        tst     head
        be,a    1f
         clr    tail
1:      st      head, [4 * SYSTEM_ACTIVE_HEAD]
        retl
         st     tail, [4 * SYSTEM_ACTIVE_TAIL]
