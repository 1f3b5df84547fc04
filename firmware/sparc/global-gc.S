/*
 * The SPARC's part of the global collector (the paper's section 8): it marks the goal queues, feeds roots to UNIRED,
 * and leads its IU from barrier to barrier. At each barrier the whole machine has fallen silent.
 *
 *   Stop     no goal is under way, so every pointer is in LMEM
 *   barrier  marking: unired/mark.s, and Remote-Mark in nip/collect.s
 *   barrier  compaction phase one: unired/compact.s
 *   barrier  phase two, with Restore; then the page table is rebuilt
 *   barrier  the Remote-Mark table is dropped, and goals run again
 */

/* A reduction may need a new page in this many areas. */
        .equ    LEAST_FREE_PAGES, 3

#define live        s1      /* words */
#define fed         s2      /* the first Remote-Mark entry that UNIRED has not been given */

/* ask_for_global_collection: the local collector has not freed enough. */
ask_for_global_collection:
.if GC_GLOBAL
        cmp     progress, STARVED       ! the last global collection did not make room for one reduction
        be      out_of_memory
         bset   PAUSED_ASKED, paused
        host    HOST_COLLECT
        b,a     schedule
.endif

out_of_memory:
        host    HOST_OUT_OF_MEMORY
        b,a     unexpected

/* collect_globally: runs from the first barrier to the last. */
collect_globally:
        mov     AREA_SUSPENSIONS, a0
1:      call    close_area
         nop
        deccc   a0
        bne     1b
         nop

        st      %g0, [4 * SYSTEM_MARKED_WORDS]
        set     -ROOTS, live            ! UNIRED counts the root cells, which do not move
        mov     head, a0
        call    mark_queue
         mov    CELL_SIZE, a1
        ld      [4 * SYSTEM_SUSPENDED], a0
        call    mark_queue
         mov    RECORD_SIZE, a1
        call    mark_root_cells
         nop
        ld      [SELF], s0
        set     RESERVE * ONE_WORD + TAG_ENTRY, fed
        call    await
         or     fed, s0, fed
        cmp     a0, EVENT_ABANDON
        be      .Labandon
         ld     [4 * SYSTEM_MARKED_WORDS], t0
        srl     t0, WORD_LOCATION_SHIFT, t0
        add     live, t0, live

        set     FIRST_PAGE * PAGE_WORDS, a0
        add     a0, live, a0
        sll     a0, WORD_LOCATION_SHIFT, a0
        or      a0, s0, a0
        task    unired_compact_phase_one, a0
        call    await
         nop

        task    unired_compact_phase_two
        call    await                   ! until UNIRED has compacted
         nop
        call    rebuild_pages
         nop
        call    await
         nop

        call    empty_entry_table
         nop
        ld      [4 * SYSTEM_ENTRY_TOP], t0
        sub     fed, t0, t0
        srl     t0, WORD_LOCATION_SHIFT, t0
        tally   COUNTER_TABLE_WORDS, t0
        ld      [4 * SYSTEM_ACTIVE_HEAD], head
        ld      [4 * SYSTEM_ACTIVE_TAIL], tail
        cmp     progress, STARVED       ! as above, for an IU that forced collections keep from asking
        be      out_of_memory
         clr    progress
        cmp     free_pages, LEAST_FREE_PAGES
        bge     1f
         btst   PAUSED_ASKED, paused
        be      schedule
         clr    paused
        b,a     out_of_memory
1:      call    welcome_goals
         clr    paused
        b,a     schedule

/* Some IU's table overflowed. The heap is put back as it was, and the host ends the run. */
.Labandon:
        task    unired_unmark_all
        b,a     serve

/*
 * mark_queue: marks the queue cells or records of a goal queue, and gives their goalframes to UNIRED as roots.
 * In: a0 = the first, a1 = their size.  Out: live, increased.  Changes a0, a2, t0 to t2.
 */
mark_queue:
        tst     a0
        be      2f
         bytes  a0, t1
        ld      [t1 + 4 * CELL_FRAME], a2
        ld      [t1 + 4 * CELL_NEXT], a0
        task    unired_mark_root, a2
        mov     a1, t2
1:      ld      [t1], t0
        bset    WORD_MARK, t0
        st      t0, [t1]
        deccc   t2
        bne     1b
         add    t1, 4, t1
        b       mark_queue
         add    live, a1, live
2:      retl
         nop

/* mark_root_cells: gives UNIRED the queues' ends and the query's variables, each as a variable. Changes a0, t0, t1. */
mark_root_cells:
        ld      [SELF], a0
        set     SYSTEM_ROOTS * ONE_WORD + TAG_REF, t0
        or      a0, t0, a0
        set     ROOTS, t1
1:      task    unired_mark_root, a0
        deccc   t1
        bne     1b
         add    a0, ONE_WORD, a0
        retl
         nop

/*
 * await: waits for the host or for UNIRED. Meanwhile it gives UNIRED each new Remote-Mark entry's target as a root.
 * Out: a0 = the event or command that came.  Changes fed, t0 to t2.
 */
await:
        ld      [INBOX], a0
        cmp     a0, EVENT_ENTRIES
        be      1f
         nop
        retl
         nop
1:      ld      [4 * SYSTEM_ENTRY_TOP], t2
2:      cmp     fed, t2
        be      3f
         bytes  fed, t1
        andn    t1, 3, t1               ! what is left of the tag
        ld      [t1 + 4 * ENTRY_TARGET], t1
        task    unired_mark_root, t1
        b       2b
         add    fed, ENTRY_SIZE * ONE_WORD, fed
3:      ld      [4 * SYSTEM_TABLE_FULL], t0
        tst     t0
        be      await
         nop
        host    HOST_TABLE_FULL
        b,a     await

/* empty_entry_table: Changes t0, t1. */
empty_entry_table:
        ld      [SELF], t1
        set     RESERVE * ONE_WORD + TAG_ENTRY, t0
        or      t0, t1, t0
        st      t0, [4 * SYSTEM_ENTRY_TOP]
        set     (RESERVE + RESERVE_WORDS) * ONE_WORD + TAG_ENTRY, t0
        add     t0, t1, t0
        retl
         st     t0, [4 * SYSTEM_ENTRY_LIMIT]

#define entry       s3
#define top_entry   s4
#define left        s5      /* live words not yet assigned to a page */
#define reclaimed   s6
#define top_page    s7

/*
 * rebuild_pages: the live words now fill the lowest pages, which become UNSRO pages; all others are free.
 * An SRO object that has lived this long has outlived the estimate that chose its page, and is counted no more.
 * In: live.  Changes a0 to a2, t0 to t2, s3 to s7, back.
 */
rebuild_pages:
        mov     link, back
        ld      [4 * SYSTEM_PAGE_TOP], top_entry
        page_entry top_entry, top_entry
        first_entry entry
        set     FIRST_PAGE, top_page
        set     LMS, free_pages
        mov     live, left
        neg     live, reclaimed
        clr     a2
1:      cmp     entry, top_entry
        bge     4f
         ld     [entry + 4 * PAGE_FILL], t0
        add     reclaimed, t0, reclaimed
        clr     t0                      ! the new fill
        tst     left
        be      3f
         clr    t1                      ! the new kind
        set     PAGE_WORDS, t0
        cmp     left, t0
        bl,a    2f
         mov    left, t0
2:      sub     left, t0, left
        mov     AREA_HEAP, t1
        inc     top_page
        dec     free_pages
        mov     entry, a1
        mov     t0, a2
3:      st      t0, [entry + 4 * PAGE_FILL]
        st      t1, [entry + 4 * PAGE_KIND]
        st      %g0, [entry + 4 * PAGE_COUNT]
        b       1b
         add    entry, PAGE_ENTRY_BYTES, entry
4:      st      top_page, [4 * SYSTEM_PAGE_TOP]
        st      %g0, [4 * SYSTEM_FREE_LIST]
        tally   COUNTER_GLOBAL_WORDS, reclaimed
        tst     a2
        be      5f
         mov    AREA_HEAP, a0
        call    open_area               ! allocation goes on in the last page
         nop
5:      b       publish_memory
         mov    back, link

#undef live
#undef fed
#undef entry
#undef top_entry
#undef left
#undef reclaimed
#undef top_page
