/* The SPARC's part of a cycle: the two stops, and what it does when there is no room. */

/* The maps lie in the data pages that goals do not use. */
        .equ    MAPS, (FIRST_PAGE + USABLE_PAGES) * PAGE_WORDS - (FIRST_PAGE * PAGE_WORDS >> MAP_BITS)
        .equ    MAP_SIZE, USABLE_PAGES * PAGE_WORDS >> MAP_BITS

.macro weight change
        mov     \change, t0
        st      t0, [SPARC_MAP_PORTS + 4 * PORT_WEIGHT]
.endm

/* start_collector: at reset. Epochs are odd, and so unlike the links of the free list. */
start_collector:
        set     MAPS * ONE_WORD, t0
        st      t0, [4 * BLACK_MAP]
        set     (MAPS + MAP_SIZE) * ONE_WORD, t0
        st      t0, [4 * GREY_MAP]
        mov     1, t0
        retl
         st     t0, [4 * EPOCH]

/* on_handshake: one of the two stops is over, as every IU has fallen silent. */
on_handshake:
        weight  1
        tst     marking
        bne     begin_sweeping
         clr    paused

/* begin_marking: the areas are shut at once, before any IU can have a goal running that would allocate here. */
begin_marking:
        st      %g0, [OPEN_LIMIT + 4 * AREA_HEAP]
        st      %g0, [OPEN_LIMIT + 4 * AREA_FRAMES]
        st      %g0, [OPEN_LIMIT + 4 * AREA_CELLS]
        ld      [4 * BLACK_MAP], t0
        st      t0, [4 * MARKING]
        st      t0, [4 * IN_CYCLE]
        bytes   t0, marking
        st      %g0, [4 * CYCLE_ASKED]
        ld      [4 * EPOCH], t0
        add     t0, 2, t0
        st      t0, [4 * EPOCH]
        ld      [4 * SYSTEM_SUSPENDED], a0
        task    unired_mark_concurrently, a0
        mov     AREA_SUSPENSIONS, a0
1:      sll     a0, 2, t0
        call    close_area
         ld     [t0 + OPEN_PAGE], a1
        tst     a1
        be      2f
         sll    a1, 2, t1
        call    free_if_unused
         nop
2:      deccc   a0
        bne     1b
         nop
        call    welcome_goals
         nop
        b,a     schedule

/* on_entries: a slave has woken the marker. */
on_entries:
        task    unired_mark_on
        b,a     serve

/* on_collector: the marker asks for goals, or the sweeper for a page. */
on_collector:
        tst     marking
        bne     give_goals
         nop
        b,a     give_next_page

/*
 * collect_locally: a goal has found no room, and none is under way. In a cycle it waits for the sweep. Otherwise the
 * last cycle has freed too little, or only runs that are too short, and the IU falls back on a global collection.
 */
collect_locally:
        ld      [4 * IN_CYCLE], t0
        tst     t0
        bne     serve
         nop
        b       ask_for_global_collection
         bclr   PAUSED_LOCAL, paused

#include "marking.S"
#include "sweeping.S"
#include "runs.S"
