/*
 * Allocation from free runs as well as pages, in place of the routines of the same names in sparc/pages.S.
 *
 * An SRO area prefers a page, since its count may soon free that again, and then the longest run. The heap takes the
 * shortest, which no goalframes would fit, and so keeps its data from pinning the pages that are nearly empty.
 * A page's fill is the number of its words that are in use or open, wherever in it they lie.
 */

/* Pages that are left for what no run can hold, and for the moment before the sweep has found any. */
        .equ    SPARE_PAGES, 2
        .equ    START_WORDS, USABLE_PAGES * PAGE_WORDS * START_PERCENT / 100

#define list    t1
#define step    t3
#define run     a2

/*
 * make_room: opens a run or a page unless the area has room. When memory runs short, it asks for a cycle.
 * In: a0 = the area, a1 = words.  Out: a0 = 1 if there is room, else 0.  Changes a1 to a3, t0 to t3, back.
 */
make_room:
        mov     link, back
        sll     a0, 2, t2
        ld      [t2 + OPEN_LIMIT], t0
        ld      [t2 + OPEN_TOP], t1
        sub     t0, t1, t0
        cmp     t0, a1
        bge     .Lroom
         cmp    a0, AREA_HEAP
        mov     4 * RUNS, list
        be      find_run
         mov    4, step
        cmp     free_pages, SPARE_PAGES
        bg      take_page
         mov    4 * (RUNS + LISTS - 1), list
        mov     -4, step

/* find_run: looks at the first run of each list. */
find_run:
        mov     LISTS, a3
1:      ld      [list], run
        tst     run
        be,a    2f
         swap   [list + 4 * (SWEPT_RUNS - RUNS)], run
2:      tst     run
        be      3f
         bytes  run, t2
        ld      [t2 + 4 * RUN_END], t0
        sub     t0, run, t0
        srl     t0, WORD_LOCATION_SHIFT, t0
        cmp     t0, a1
        bge     take_run
         nop
        st      run, [list]
3:      deccc   a3
        bne     1b
         add    list, step, list

.if IUS > 1
        cmp     a0, AREA_HEAP
        be      4f
.endif
         tst    free_pages
        be      starve
         nop
.if IUS > 1
        b,a     take_page
4:      be      close_heap              ! or other IUs would ask without end, and keep the sweeper from its turn
         ld     [4 * SYSTEM_HEAP_ROOM], t0
        deccc   t0
        bge,a   take_page
         st     t0, [4 * SYSTEM_HEAP_ROOM]
        cmp     free_pages, GOAL_PAGES  ! sweeps may have freed more than the last global collection
        ble     close_heap
         nop
.endif

take_page:
        call    close_area
         dec    free_pages
        next_free_page a1
        ld      [4 * EPOCH], t0
        st      t0, [a1 + 4 * PAGE_NEXT]
        call    open_area
         clr    a2
        b,a     .Lopened

/* take_run: In: t0 = its words, t2 = its byte address. A short one changes too little to tell anybody. */
take_run:
        ld      [t2 + 4 * RUN_NEXT], a3
        st      a3, [list]
        srl     run, WORD_LOCATION_SHIFT, a3
        add     a3, t0, a3
        neg     t0
        sethi   %hi(SPARC_MAP_ADD), t1
        call    close_area
         swap   [t1 + 4 * RUN_WORDS], t0
        page_offset run, a1
        srl     run, WORD_LOCATION_SHIFT, a2
        sub     a3, a2, t0
        cmp     t0, MIDDLING_RUN
        bge     1f
         add    a1, page_table, a1
        call    open_run
         nop
        jmp     back + 8
         mov    1, a0
1:      call    open_run
         nop

.Lopened:
        call    publish_memory
         nop
.if GC_GLOBAL
        free_words t1
        set     START_WORDS, t0
        cmp     t1, t0
        bge     .Lroom
         ld     [4 * IN_CYCLE], t0
        ld      [4 * CYCLE_ASKED], t1
        orcc    t0, t1, %g0
        bne     .Lroom
         mov    1, t0
        st      t0, [4 * CYCLE_ASKED]
        host    HOST_CYCLE
.endif
.Lroom:
        jmp     back + 8
         mov    1, a0

#undef list
#undef step
#undef run

/*
 * open_area: makes the rest of a page an area's run.
 * In: a0 = the area, a1 = the page's entry, a2 = its words in use.  Changes a2, a3, t0 to t3.
 */
open_area:
        st      a0, [a1 + 4 * PAGE_KIND]
        page_bytes a1, t1
        srl     t1, 2, t1
        add     t1, a2, a2
        sub     t1, -PAGE_WORDS, a3

/* open_run: In: a0 = the area, a1 = the page's entry, a2 and a3 = the run's first address and its end. */
open_run:
        ld      [a1 + 4 * PAGE_FILL], t0
        sub     a3, a2, t1
        add     t0, t1, t0
        st      t0, [a1 + 4 * PAGE_FILL]
        sll     a0, 2, t2
        srl     a1, 2, t0
        st      t0, [t2 + OPEN_PAGE]
        st      a2, [t2 + OPEN_TOP]
        tst     marking
        be      1f
         st     a3, [t2 + 4 * AREA_END]
        mov     a2, t2
        mov     link, a2
        call    blacken
         mov    a3, t3
        mov     a2, link
        sll     a0, 2, t2
1:      retl
         st     a3, [t2 + OPEN_LIMIT]   ! last: from here on, others allocate

/* close_area: leaves an area without a run, and takes what was not used off its page's fill.  Changes t0 to t3. */
close_area:
        sll     a0, 2, t2
        ld      [t2 + OPEN_PAGE], t3
        tst     t3
        be      1f
         st     %g0, [t2 + OPEN_LIMIT]  ! first: from here on, the top stands still
        ld      [t2 + 4 * AREA_END], t1
        ld      [t2 + OPEN_TOP], t0
        sub     t1, t0, t1
        sll     t3, 2, t3
        ld      [t3 + 4 * PAGE_FILL], t0
        sub     t0, t1, t0
        st      t0, [t3 + 4 * PAGE_FILL]
1:      retl
         st     %g0, [t2 + OPEN_PAGE]

/* forget_runs: empties the lists, and tells DAAN.  Changes t0. */
forget_runs:
        st      %g0, [4 * RUN_WORDS]
        mov     4 * 2 * LISTS, t0
1:      subcc   t0, 4, t0
        bne     1b
         st     %g0, [t0 + 4 * SWEPT_RUNS]
        b,a     publish_memory
