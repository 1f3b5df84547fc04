/*
 * Where the SPARC's firmware lets the collector in. Each hook is a macro, which the collector's sparc-hooks.inc may
 * replace with .purgem and .macro. Only a collector changes s5 and s6.
 */

/* At reset, before and after the heap is given its pages. */
.macro before_heap_opens
.endm
.macro after_heap_opens
.endm

/* In handler_table: the word for EVENT_ENTRIES, and those for SPARC_HANDSHAKE and SPARC_COLLECTOR. */
.macro entries_handler
        .word   unexpected
.endm
.macro further_handlers
.endm

/* Goes to `serve` unless the goal at `head` may start. It begins in a delay slot, and ends before one. */
.macro check_head
         tst    head
        be      serve
.endm

/* Goes to `keep` while goals may not be taken off the active goal queue without having run. */
.macro queue_barrier keep
.endm

/* Goes to `stay` if a goal may not leave its IU.  In: t2 = the byte address of its goalframe.  May change t1, t3. */
.macro send_barrier stay
.endm

/* A goal wakes, and its hook lives on as a queue cell.  In: a2 = the hook's byte address.  May change t0 to t3, link. */
.macro wake_barrier
.endm

/* Returns from reclaim_page if a page whose count is 0 must stay.  In: t1 = its entry.  May change t0, t3. */
.macro page_barrier
.endm

/* A goal asks for room. May reply 0 and go to `schedule`, and the goal then comes back.  May change t0, t1. */
.macro room_barrier
.endm

/* The scheduler has found `paused` not 0. */
.macro pause_barrier
.endm

/* Clears the zero flag if a collection that frees memory is on its way. */
.macro test_collection_coming
        btst    PAUSED_ASKED | PAUSED_STOPPED, paused
.endm

/* result = the free words of this IU.  May change t0. */
.macro free_words result
        sll     free_pages, PAGE_BITS, \result
.endm

/* The two terms of the load that DAAN sees: t0 = the pages in use, breadth = SYSTEM_HEAP_CLOSED. */
.macro memory_load
        ld      [4 * SYSTEM_HEAP_CLOSED], breadth
        set     USABLE_PAGES, t0
        sub     t0, free_pages, t0
.endm

/* The machine has stopped and no area has a page open; `collect` is next. */
.macro after_areas_close
.endm

#include <sparc-hooks.inc>
