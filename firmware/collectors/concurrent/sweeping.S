/*
 * The SPARC's part of the sweep. It hands the sweeper each page in turn. An old page becomes a heap page first, so
 * that no count can free it meanwhile: an SRO object that has outlived a cycle is counted no more.
 */

/* begin_sweeping: the runs that are left from the last sweep are white, and this one finds them again. */
begin_sweeping:
        st      %g0, [4 * MARKING]
        clr     marking
        call    forget_runs
         st     %g0, [4 * MARKER_IDLE]
        first_entry t0
        sub     t0, PAGE_ENTRY_BYTES, t0
        st      t0, [4 * SWEPT_PAGE]
        mov     -1, t0
        st      t0, [4 * SWEPT_FILL]
        ld      [4 * SYSTEM_PAGE_TOP], t0
        page_entry t0, t0
        st      t0, [4 * SWEEP_END]
        task    unired_sweep_pages
        b,a     schedule

/*
 * give_next_page: replies with the address of a page, marked if only its bits are to be cleared, or with 0.
 * In: a0 = the free words of the page before, or -1 if the sweeper has ended.
 */
give_next_page:
        tst     a0
        bl      end_sweeping
         ld     [4 * SWEPT_PAGE], a1
        ld      [4 * SWEPT_FILL], t2
        tst     t2
        bl      2f
         mov    free_pages, a2
        sub     a0, PAGE_WORDS, t3      ! less the words that are kept
        addcc   t2, t3, t2
        ble     1f
         ld     [a1 + 4 * PAGE_FILL], t0
        sub     t0, t2, t0
        st      t0, [a1 + 4 * PAGE_FILL]
        tally   COUNTER_GLOBAL_WORDS, t2
1:      tst     t3
        bne     2f
         nop
        call    free_page
         mov    a1, t1

2:      ld      [4 * SWEEP_END], t0
        add     a1, PAGE_ENTRY_BYTES, a1
        cmp     a1, t0
        be      4f
         clr    a3
        st      a1, [4 * SWEPT_PAGE]
        page_bytes a1, a3
        sll     a3, WORD_LOCATION_SHIFT - 2, a3
        ld      [a1 + 4 * PAGE_NEXT], t0
        ld      [4 * EPOCH], t1
        cmp     t0, t1
        be      3f
         nop
        call    free_if_unused
         mov    a1, t1
        ld      [a1 + 4 * PAGE_KIND], t0
        tst     t0
        be      3f
         mov    AREA_HEAP, t0
        st      t0, [a1 + 4 * PAGE_KIND]
        b       5f
         ld     [a1 + 4 * PAGE_FILL], t0
3:      bset    WORD_MARK, a3
4:      mov     -1, t0
5:      st      t0, [4 * SWEPT_FILL]
        st      a3, [REPLY]
        sub     free_pages, a2, a2
        orcc    a2, a0, %g0
        be      serve
         nop

/* room_made: a goal that waits may try again. */
room_made:
        st      %g0, [4 * SYSTEM_HEAP_CLOSED]
        call    publish_memory
         bclr   PAUSED_LOCAL, paused
        b,a     schedule

end_sweeping:
        weight  -1
        b       room_made
         st     %g0, [4 * IN_CYCLE]

/* free_if_unused: frees a page that is not open, if it is counted and its count is 0.  In: t1.  Changes t0. */
free_if_unused:
.if GC_REALTIME
        ld      [t1 + 4 * PAGE_KIND], t0
        cmp     t0, AREA_HEAP
        ble     1f
         ld     [t1 + 4 * PAGE_COUNT], t0
        tst     t0
        bne     1f
         ld     [t1 + 4 * PAGE_FILL], t0
        b       free_page
         tally  COUNTER_REALTIME_WORDS, t0
.endif
1:      retl
         nop
