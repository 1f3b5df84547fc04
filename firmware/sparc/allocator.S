/* Giving each area room, a page at a time. A collector that allocates otherwise has its own allocator.S. */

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
.if EXPORTED
         nop
        spare_pages t0
        ble     starve
.else
         tst    free_pages
        be      starve
.endif
.if IUS > 1
         cmp    a0, AREA_HEAP
        bne     3f
         ld     [4 * SYSTEM_HEAP_ROOM], t0
        deccc   t0
        bl      close_heap
         nop
        st      t0, [4 * SYSTEM_HEAP_ROOM]
.else
         nop
.endif
3:      call    close_area
         dec    free_pages
        next_free_page a1
        call    open_area
         clr    a2
        call    publish_memory
         nop
.Lroom:
        jmp     back + 8
         mov    1, a0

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
