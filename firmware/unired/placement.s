; Extensions that PIE64 did not have: processes that spread, and then stay where they are. The SPARC reads the marks
; that these leave in a goalframe's code word.

        .equ    SHORT_SLICE, 32

; Sets bits in the code word of a goalframe. Changes t0.
.macro mark_goal goalframe, bits
        ld      t0, [\goalframe + FRAME_CODE]
        ori     t0, t0, \bits
        st      t0, [\goalframe + FRAME_CODE]
.endm

; A goal whose last calls have led back to the predicate that it started with is a process, and has found its place.
; So has a pinned one.  In and out: t0 = the code word that the goalframe is to get.  Changes t2.
.macro keep_place
        ld      t2, [frame + FRAME_CODE]
        xor     t2, t2, t0
        andi    t2, t2, ~CODE_BIT_PLACED
        bz      t2, .Lplaced\@
        andi    t2, t2, CODE_BIT_PINNED
        bz      t2, .Lfree\@
        or      t0, t0, t2
.Lplaced\@:
        ori     t0, t0, CODE_BIT_PLACED
.Lfree\@:
.endm

; Ends the task, and has the SPARC send the goal to the least loaded IU.
.macro leave_iu
        mark_goal frame, CODE_BIT_PLACED
        post    SPARC_PLACE, cell
        next
.endm

; A process is mostly suspended, and so no load. Lest they all gather where they are made, a goal that is about to wait
; leaves instead, if this IU has SPREAD more suspended goals than one that is idle. Changes t0 to t2.
.macro spread_sleepers
        in      t0, PORT_PAN_LOWEST
        in      t1, PORT_PAN_TIE
        addi    t0, t0, SPREAD
        blt     t1, t0, .Lwaits_here\@
        seti    t1, IDLE_LOAD + SPREAD
        bge     t0, t1, .Lwaits_here\@
        ld      t1, [frame + FRAME_CODE]
        addr    t2, clauses
        bbelow  t1, t2, .Lwaits_here\@
        andi    t0, t1, CODE_BIT_PLACED
        bnz     t0, .Lwaits_here\@
        tally   COUNTER_PLACEMENTS
        leave_iu
.Lwaits_here\@:
.endm

; Branches unless some IU is idle. Changes t1.
.macro if_none_idle target
        in      t1, PORT_PAN_LOWEST
        addi    t1, t1, -IDLE_LOAD
        blt     zero, t1, \target
.endm

; While an IU is idle slices are short, so that a goal that runs for long soon finds it. Changes t1.
.macro shorten_slice
        if_none_idle .Lsliced\@
        sethi   t1, SHORT_SLICE << (WORD_ADDRESS_BITS - 16)
        bbelow  goal, t1, .Lsliced\@
        mov     goal, t1
.Lsliced\@:
.endm

; A goal has used up its slice. If it has this IU to itself it goes on, and otherwise it leaves for an idle one.
; Changes t0, t1.
.macro seek_idle_iu
        if_none_idle .Lyields\@
        in      t0, PORT_PAN_LOAD
        blt     t0, zero, .Lyields\@
        seti    t1, 1
        blt     t1, t0, .Lshares\@
        post    SPARC_SPAWNED           ; it has made progress
        jmp     .Lenter_code
.Lshares\@:
        ld      t0, [frame + FRAME_CODE]
        addr    t1, clauses
        bbelow  t0, t1, .Lyields\@
        andi    t0, t0, CODE_BIT_PINNED
        bnz     t0, .Lyields\@
        post    SPARC_SPAWNED
        leave_iu
.Lyields\@:
.endm

.if STAYS
; pass_on_pin: a pinned goal's body has made its goals. The last of the program's own goes on as the process, or else
; the last of all.
; In: cells, count.  Changes t0 to t3.
pass_on_pin:
        shl     t1, count, WORD_LOCATION_SHIFT + 1      ; CELL_SIZE words each
        add     t1, t1, cells
        addr    t2, clauses
1:      lea     t1, [t1 - CELL_SIZE]
        ld      t3, [t1 + CELL_FRAME]
        ld      t0, [t3 + FRAME_CODE]
        bnotbelow t0, t2, 2f
        bne     t1, cells, 1b
        shl     t1, count, WORD_LOCATION_SHIFT + 1
        add     t1, t1, cells
        ld      t3, [t1 + CELL_FRAME - CELL_SIZE]
2:      mark_goal t3, CODE_BIT_PLACED | CODE_BIT_PINNED
        jmp     .Lpost_children
.endif
