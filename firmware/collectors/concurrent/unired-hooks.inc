#include <collectors/paper/unired-hooks.inc>

.purgem start_barrier
.macro start_barrier
        ld      t0, [zero + MARKING]
        bnz     t0, goal_barrier
.endm

.purgem hook_barrier
.macro hook_barrier
        bnot    t0, hook, .Lshaded\@   ; the marker would stop at the new hook, which is black
        ld      t1, [zero + MARKING]
        bz      t1, .Lshaded\@
        ask     t0, NIP_SHADE, t0, t1
.Lshaded\@:
.endm

; As the SPARC's room_barrier, for a chain that gets its room from other IUs. It must have made a last call.
.purgem place_barrier
.macro place_barrier
.if LAST_CALLS
        shl     t0, goal, 32 - WORD_ADDRESS_BITS
        bz      t0, .Lplaces\@
        in      t0, PORT_PAN_LOAD
        blt     t0, zero, goal_given_back
.Lplaces\@:
.endif
.endm

.purgem page_extent
.macro page_extent end
        ld      t0, [t0 + PAGE_KIND]    ; the words in use may lie anywhere in the page
        bz      t0, .Lbounded\@
        seti    \end, PAGE_WORDS
.Lbounded\@:
.endm
