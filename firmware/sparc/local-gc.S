/*
 * The local collector (the paper's section 7): it compacts the goalframe pages, while other IUs run on and this
 * IU's slave NIPs keep serving them.
 *
 * A goalframe has one reference, in a queue cell or a suspension record. Marking exchanges that reference with the
 * goalframe's first cell, its length. One scan over the goalframe pages, taken as consecutive, then slides each
 * marked goalframe down and turns its pointer back.
 */

/* collect_locally: no goal is with UNIRED or with PAN's master. */
collect_locally:
        call    close_area
         mov    AREA_FRAMES, a0
1:      ld      [RECEIVING], t0         ! a goal that had its space before that must land first
        tst     t0
        bne     1b
         nop
        call    empty_mailbox
         nop
        call    save_roots
         mov    1, t0
        st      t0, [COLLECTING]

        call    mark_goalframes
         mov    head, a0
        call    mark_goalframes
         ld     [4 * SYSTEM_SUSPENDED], a0
        call    slide_goalframes
         nop
        st      %g0, [COLLECTING]
        tst     a2
        be      2f
         nop
        call    open_area
         mov    AREA_FRAMES, a0

2:      bclr    PAUSED_LOCAL, paused
        set     LOCAL_FREE_PAGES, t0
        cmp     free_pages, t0
        bge     schedule
         tst    paused
        bne     schedule
         nop
        b,a     ask_for_global_collection

/*
 * mark_goalframes: marks the first cell of each goalframe of a queue, by reversing the pointer to it.
 * In: a0 = the first queue cell or record; the two have their links and goalframes in the same places.
 * Changes a0, t0 to t3.
 */
mark_goalframes:
        tst     a0
        be      2f
         bytes  a0, t1
        ld      [t1 + 4 * CELL_FRAME], t2
        page_offset t2, t0
        add     t0, page_table, t0
        ld      [t0 + 4 * PAGE_KIND], t0
        cmp     t0, AREA_FRAMES         ! one that has survived a global collection lies elsewhere
        bne     1f
         bytes  t2, t2
        ld      [t2 + 4 * FRAME_LENGTH], t3
        st      t3, [t1 + 4 * CELL_FRAME]
        add     a0, CELL_FRAME * ONE_WORD + WORD_MARK, t3
        st      t3, [t2 + 4 * FRAME_LENGTH]
1:      b       mark_goalframes
         ld     [t1 + 4 * CELL_NEXT], a0
2:      retl
         nop

#define from_page   s0
#define from        s1
#define from_end    s2
#define to_page     s3
#define to          s4
#define to_end      s5
#define kept        s6      /* goalframes in to_page */
#define reclaimed   s7      /* bytes */
#define top_page    a3
#define size        t3      /* bytes */

/* Records what to_page now holds, and leaves its words in a2. */
.macro finish_page
        page_bytes to_page, a2
        sub     to, a2, a2
        srl     a2, 2, a2
        st      a2, [to_page + 4 * PAGE_FILL]
        st      kept, [to_page + 4 * PAGE_COUNT]
.endm

/* Steps an entry to the next goalframe page, or jumps if there is none. Changes t0. */
.macro next_frame_page entry, none
.Lsearch\@:
        add     \entry, PAGE_ENTRY_BYTES, \entry
        cmp     \entry, top_page
        bge     \none
         ld     [\entry + 4 * PAGE_KIND], t0
        cmp     t0, AREA_FRAMES
        bne     .Lsearch\@
         nop
.endm

/*
 * slide_goalframes: the one scan. Frees the pages that it empties.
 * Out: a1 = the entry of the last page that it filled, a2 = the words in it, or 0.  Changes a3, t0 to t3, s0 to s7, back.
 */
slide_goalframes:
        mov     link, back
        ld      [4 * SYSTEM_PAGE_TOP], top_page
        page_entry top_page, top_page
        first_entry from_page
        sub     from_page, PAGE_ENTRY_BYTES, from_page
        mov     from_page, to_page
        ld      [SELF], a1
        or      a1, TAG_FRAME, a1
        clr     to
        clr     to_end
        clr     kept
        clr     reclaimed
.Lnext_page:
        next_frame_page from_page, .Lslid
        page_bytes from_page, from
        ld      [from_page + 4 * PAGE_FILL], t0
        sll     t0, 2, t0
        add     from, t0, from_end

slide_next:
        cmp     from, from_end
        bge     .Lnext_page
         ld     [from + 4 * FRAME_LENGTH], t1
        btst    WORD_MARK, t1
        bne     .Lmarked
         srl    t1, WORD_INTEGER_SHIFT - 2, size
        add     reclaimed, size, reclaimed
        b       slide_next
         add    from, size, from

.Lmarked:
        bytes   t1, t1                  ! the reference, which holds the length
        ld      [t1], t0
        st      t0, [from + 4 * FRAME_LENGTH]
        srl     t0, WORD_INTEGER_SHIFT - 2, size
        add     to, size, t0
        cmp     t0, to_end
        ble     .Lfits
         tst    kept
        be      1f
         nop
        finish_page
1:      next_frame_page to_page, unexpected
        page_bytes to_page, to
        set     4 * PAGE_WORDS, to_end
        add     to, to_end, to_end
        clr     kept
.Lfits:
        sll     to, WORD_LOCATION_SHIFT - 2, t0
        or      t0, a1, t0
        st      t0, [t1]
        inc     kept
2:      ld      [from], t0
        add     from, 4, from
        st      t0, [to]
        subcc   size, 4, size
        bg      2b
         add    to, 4, to
        b,a     slide_next

.Lslid:
        srl     reclaimed, 2, reclaimed
        tally   COUNTER_LOCAL_WORDS, reclaimed
        tst     kept
        be      .Lfree_rest
         clr    a2
        finish_page
        mov     to_page, a1
.Lfree_rest:
        next_frame_page to_page, .Lfreed
        call    free_page
         mov    to_page, t1
        b,a     .Lfree_rest
.Lfreed:
        jmp     back + 8
         nop

#undef from_page
#undef from
#undef from_end
#undef to_page
#undef to
#undef to_end
#undef kept
#undef reclaimed
#undef top_page
#undef size
