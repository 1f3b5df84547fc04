/*
 * The SPARC's firmware: the manager of an IU. After reset it only ever answers what arrives at its inbox.
 * Each handler ends at `serve`, or at `schedule` if a goal may now be able to start.
 */

#include "definitions.inc"

        .text

/* reset: sets up an empty IU. IU 0 then has UNIRED make the query's goal. */
reset:
        set     (WORD_ADDRESS_MASK >> PAGE_BITS) * PAGE_ENTRY_BYTES, page_mask
        set     4 * PAGE_TABLE, page_table
        set     SPARC_MAP_ADD + 4 * PAGE_TABLE, page_adder
        set     handler_table, handlers
        set     LMS, free_pages
        call    publish_memory
         mov    1, progress
        call    empty_entry_table
         nop
        call    welcome_goals
         nop
        ld      [SELF], t0
        tst     t0
        bne     serve
         nop
        task    unired_start_query

/* serve: waits for an event or a command, and jumps to its handler with the first operand in a0. */
serve:
        ld      [INBOX], t0
        sll     t0, 2, t0
        ld      [handlers + t0], t0
        jmp     t0
         ld     [IN_A], a0

handler_table:                          ! events
        .word   on_stop
        .word   on_force
        .word   collect_globally        ! Proceed, at the first barrier
        .word   unexpected              ! Abandon
        .word   on_mail
        .word   unexpected              ! Entries
        .word   on_heap_full
        .word   on_frames_full
        .word   on_cells_full
                                        ! commands, and their operands
        .word   on_done                 ! queue cell, the first new queue cell, new goals
        .word   on_failed               ! queue cell
        .word   on_suspend              ! queue cell, record; replies
        .word   on_retry                ! queue cell, unused queue cells, their number
        .word   on_wake                 ! hook
        .word   on_need_page            ! area, words; replies
        .word   on_compute              ! operator, x, y; replies
        .word   on_write                ! term; replies
        .word   on_look_up              ! atom or functor; replies
        .word   on_error                ! cause, goalframe
        .word   on_sent                 ! queue cell
        .word   on_refused              ! queue cell
        .word   on_spawned              ! the first new queue cell, new goals
        .word   on_yield                ! queue cell
        .word   unexpected              ! Compacted

unexpected:
        unimp   0

#include "realtime-gc.S"
#include "schedule.S"
#include "suspend.S"
#include "pages.S"
#include "local-gc.S"
#include "global-gc.S"
#include "system.S"
#include "compute.S"
