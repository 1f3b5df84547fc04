/*
 * Page allocation (the paper's section 5). Each area has one open page, from which objects are allocated.
 * A page is free if it is on the free list, or at or above SYSTEM_PAGE_TOP; collectors look only below that.
 */

/* on_need_page: UNIRED found an area's open page too full. Replies 1 to try again, or 0 to give the goal back. */
on_need_page:
        call    make_room
         ld     [IN_B], a1
        b       schedule
         st     a0, [REPLY]

/* on_heap_full, on_frames_full, on_cells_full: so did a slave NIP, which has turned the request down. */
on_heap_full:
        b       1f
         mov    AREA_HEAP, a0
on_frames_full:
        b       1f
         mov    AREA_FRAMES, a0
on_cells_full:
        mov     AREA_CELLS, a0
1:      sll     a0, 2, t0
        call    make_room
         ld     [t0 + 4 * SYSTEM_WANTED], a1
        b       schedule
         or     progress, a0, progress

/*
 * make_room: opens a new page unless the open one has room. Without a free page, a local collection is due.
 * In: a0 = the area, a1 = words.  Out: a0 = 1 if there is room, else 0.  Changes a1, a2, t0 to t2, back.
 */
make_room:
        mov     link, back
        sll     a0, 2, t2
        ld      [t2 + OPEN_LIMIT], t0
        ld      [t2 + OPEN_TOP], t1
        sub     t0, t1, t0
        cmp     t0, a1
        bge     .Lroom
         tst    free_pages
        be      .Lno_room
         nop
        call    close_area
         dec    free_pages
        ld      [4 * SYSTEM_FREE_LIST], a1
        tst     a1
        be      1f
         ld     [4 * SYSTEM_PAGE_TOP], t1
        ld      [a1 + 4 * PAGE_NEXT], t0
        b       2f
         st     t0, [4 * SYSTEM_FREE_LIST]
1:      page_entry t1, a1
        inc     t1
        st      t1, [4 * SYSTEM_PAGE_TOP]
2:      call    open_area
         clr    a2
        call    publish_memory
         nop
.Lroom:
        jmp     back + 8
         mov    1, a0
.Lno_room:
        bset    STARVED, progress
        btst    PAUSED_ASKED | PAUSED_STOPPED, paused
        be,a    1f
         bset   PAUSED_LOCAL, paused
1:      retl
         clr    a0

/*
 * welcome_goals: opens pages for goalframes and queue cells, so that the first goals from other IUs are not refused.
 * There must be two free pages.  Changes a0 to a2, t0 to t2, s0, back.
 */
welcome_goals:
        mov     link, s0
        mov     AREA_FRAMES, a0
        call    make_room
         mov    1, a1
        mov     AREA_CELLS, a0
        mov     1, a1
        b       make_room
         mov    s0, link

/*
 * open_area: makes a page an area's open page.
 * In: a0 = the area, a1 = the page's entry, a2 = its words in use.  Changes t0 to t2.
 */
open_area:
        st      a0, [a1 + 4 * PAGE_KIND]
        sll     a0, 2, t2
        srl     a1, 2, t0
        st      t0, [t2 + OPEN_PAGE]
        page_bytes a1, t1
        srl     t1, 2, t1
        add     t1, a2, t0
        st      t0, [t2 + OPEN_TOP]
        sub     t1, -PAGE_WORDS, t1
        retl
         st     t1, [t2 + OPEN_LIMIT]   ! last: from here on, others allocate

/*
 * close_area: leaves an area without an open page, and notes how full that page was.
 * In: a0 = the area.  Changes t0 to t2.
 */
close_area:
        sll     a0, 2, t2
        ld      [t2 + OPEN_LIMIT], t1
        tst     t1
        be      1f
         st     %g0, [t2 + OPEN_LIMIT]  ! first: from here on, the top stands still
        ld      [t2 + OPEN_TOP], t0
        sub     t0, t1, t1
        sub     t1, -PAGE_WORDS, t1
        ld      [t2 + OPEN_PAGE], t0
        sll     t0, 2, t0
        st      t1, [t0 + 4 * PAGE_FILL]
1:      retl
         st     %g0, [t2 + OPEN_PAGE]

/*
 * free_page: puts a page on the free list.
 * In: t1 = its entry.  Changes t0.
 */
free_page:
        st      %g0, [t1 + 4 * PAGE_KIND]
        st      %g0, [t1 + 4 * PAGE_FILL]
        st      %g0, [t1 + 4 * PAGE_COUNT]
        ld      [4 * SYSTEM_FREE_LIST], t0
        st      t0, [t1 + 4 * PAGE_NEXT]
        st      t1, [4 * SYSTEM_FREE_LIST]
        inc     free_pages

/* publish_memory: tells DAAN how many pages are in use, and the scheduler how broad it may go. Changes t0. */
publish_memory:
        set     LMS, t0
        sub     t0, free_pages, t0
        st      t0, [DAAN_LOAD]
        sll     free_pages, PAGE_BITS, breadth
        srl     breadth, WORDS_PER_GOAL_BITS, breadth
        retl
         add    breadth, LEAST_BREADTH, breadth
