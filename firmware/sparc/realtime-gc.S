/*
 * The real-time collector (the paper's section 6): a reference count on each SRO page.
 *
 * An SRO object has one reference, so a page's count is the number of its live objects. Allocation adds to it, and
 * the SPARC, which is the last to hold each such object, takes one off. At zero the page is reclaimed, full or not.
 */

/* release: drops the reference to an SRO object, or to that many in one page. Changes t0 to t3 and link. */
.macro release pointer, objects=1
        page_offset \pointer, t1
        sub     %g0, \objects, t0
        swap    [page_adder + t1], t0
        cmp     t0, \objects
        bg      .Lreleased\@
         nop
        call    reclaim_page
         add    t1, page_table, t1
.Lreleased\@:
.endm

/*
 * reclaim_page: a page's count is no longer positive.
 * In: t1 = its entry.  Changes t0 to t3.
 */
reclaim_page:
        ld      [t1 + 4 * PAGE_KIND], t2
        cmp     t2, AREA_HEAP
        be      .Luncounted
         sll    t2, 2, t2
        ld      [t2 + OPEN_PAGE], t0
        sll     t0, 2, t0
        cmp     t0, t1
        be      .Lopen_page
         ld     [t1 + 4 * PAGE_FILL], t0
        b       free_page
         tally  COUNTER_REALTIME_WORDS, t0

/* An open page starts over. Others allocate from it at any time, so it is shut while its count is read again. */
.Lopen_page:
        ld      [t2 + OPEN_LIMIT], t3
        st      %g0, [t2 + OPEN_LIMIT]
        ld      [t1 + 4 * PAGE_COUNT], t0
        tst     t0
        bne     1f
         add    t3, -PAGE_WORDS, t1     ! the page's first word
        ld      [t2 + OPEN_TOP], t0
        st      t1, [t2 + OPEN_TOP]
        sub     t0, t1, t0
        tally   COUNTER_REALTIME_WORDS, t0
1:      retl
         st     t3, [t2 + OPEN_LIMIT]

/* An object that has survived a global collection lies among the UNSRO data, where nothing is counted. */
.Luncounted:
        retl
         st     %g0, [t1 + 4 * PAGE_COUNT]
