; The global collector's compaction (the paper's sections 8.2 and 8.3): Morris's two phases, on one context.
;
; Every marked word slides to the low end of LMEM, whatever the kind of its page. To learn where its target will go,
; a pointer is threaded: the target's content moves into the pointer's cell, and the target, flagged, points at that
; cell. When the scan reaches the target it knows the new address, and hands it down the chain.
; Phase one runs downwards and mends the pointers that lead down, roots and Remote-Mark entries among them.
; Phase two runs upwards, mends those that lead up, and moves the words.

#define self    x0      /* this IU's field of a location */
#define page    x1
#define here    x2      /* the word being scanned */
#define stop    x3      /* where the scan of this page ends */
#define pause   x4      /* where the scan of this group ends */
#define new     x5      /* where the word will go */
#define word    x6

        .equ    GROUP, 4                ; garbage is passed over this many words at a time

; Puts the cell `from`, which holds or is to hold the pointer `word`, on its target's chain. Changes t0.
.macro thread from
        ld      t0, [word]
        st      t0, [\from]
        splice  t0, \from, word
        ori     t0, t0, WORD_COLLECTOR_BITS
        st      t0, [word]
.endm

; Points every cell on the chain in `word` at `new`, less the given bits, and leaves the true content in `word`.
; Changes t0, t1.
.macro unthread bits
.Lunthread\@:
        mov     t1, word
        ld      word, [t1]
        splice  t0, new, t1
        andi    t0, t0, ~(\bits)
        st      t0, [t1]
        bis     word, flagged, .Lunthread\@
.endm

; t0 = the OR of the group of words that starts at here + offset. Changes t1 to t3.
.macro load_group offset
        ld      t0, [here + \offset]
        ld      t1, [here + \offset + 1]
        ld      t2, [here + \offset + 2]
        ld      t3, [here + \offset + 3]
        or      t0, t0, t1
        or      t2, t2, t3
        or      t0, t0, t2
.endm

; The words of `page` that were ever allocated, in whole groups. Changes t0.
.macro page_bounds first, end
        shl     \end, page, WORD_LOCATION_SHIFT + PAGE_ENTRY_BITS
        addr    t0, PAGE_TABLE
        add     t0, t0, \end
        ld      \end, [t0 + PAGE_FILL]
        shl     \first, page, WORD_LOCATION_SHIFT + PAGE_BITS
        or      \first, \first, self
        addi    \end, \end, GROUP - 1
        andi    \end, \end, -GROUP
        shl     \end, \end, WORD_LOCATION_SHIFT
        add     \end, \end, \first
.endm

; here, stop = the root cells.
.macro root_bounds
        addr    here, SYSTEM_ROOTS
        addr    stop, SYSTEM_ROOTS + ROOTS
        or      here, here, self
        or      stop, stop, self
.endm

; compact_phase_one: the task for phase one.
; In: a0 = the location after the last live word's new place.
compact_phase_one:
        in      self, PORT_SELF
        mov     new, a0
        root_bounds
1:      ld      word, [here]
        bnot    word, pointer, 2f
        thread  here
2:      lea     here, [here + 1]
        bne     here, stop, 1b

        ld      here, [zero + SYSTEM_RESERVE]
        ld      stop, [zero + SYSTEM_ENTRY_TOP]
        or      here, here, self
3:      bnotbelow here, stop, 4f
        ld      word, [here + ENTRY_TARGET]
        bucket  t1, word                ; nobody looks entries up any more
        st      zero, [t1]
        thread  here
        lea     here, [here + ENTRY_SIZE]
        jmp     3b

4:      ld      page, [zero + SYSTEM_PAGE_TOP]
.Ldown_page:
        ld      t0, [zero + SYSTEM_FIRST_PAGE]
        beq     page, t0, .Ldown_done
        addi    page, page, -1
        page_bounds stop, here
.Ldown_more:
        beq     here, stop, .Ldown_page
scan_down:
        load_group -GROUP
        bis     t0, marked, .Ldown_group
        lea     here, [here - GROUP]
        bne     here, stop, scan_down
        jmp     .Ldown_page
.Ldown_group:
        lea     pause, [here - GROUP]
.Ldown_word:
        beq     here, pause, .Ldown_more
        ld      word, [here - 1]
        lea     here, [here - 1]
        bnot    word, marked, .Ldown_word
        lea     new, [new - 1]
        bnot    word, flagged, 1f
        unthread WORD_FLAG
        st      word, [here]
1:      bnot    word, pointer, .Ldown_word
        bbelow  here, word, .Ldown_word
        bnotbelow word, here, .Lpoints_at_itself
        thread  here
        jmp     .Ldown_word
.Lpoints_at_itself:
        splice  word, new, word
        st      word, [here]
        jmp     .Ldown_word
.Ldown_done:
        next

; compact_phase_two: the task for phase two. Every IU has ended phase one, so every entry holds its final pointer.
compact_phase_two:
        in      self, PORT_SELF
        root_bounds
        call    unmark_range
        ld      page, [zero + SYSTEM_FIRST_PAGE]
        shl     new, page, WORD_LOCATION_SHIFT + PAGE_BITS
        or      new, new, self
.Lup_page:
        ld      t0, [zero + SYSTEM_PAGE_TOP]
        beq     page, t0, .Lup_done
        page_bounds here, stop
        addi    page, page, 1
.Lup_more:
        beq     here, stop, .Lup_page
scan_up:
        load_group 0
        lea     here, [here + GROUP]
        bis     t0, marked, .Lup_group
        bne     here, stop, scan_up
        jmp     .Lup_page
.Lup_group:
        mov     pause, here
        lea     here, [here - GROUP]
.Lup_word:
        beq     here, pause, .Lup_more
        ld      word, [here]
        lea     here, [here + 1]
        bnot    word, marked, .Lup_word
        st      zero, [here - 1]        ; no collector bit may stay behind
        bnot    word, flagged, 1f
        unthread WORD_COLLECTOR_BITS
1:      andi    word, word, ~WORD_MARK
        bis     word, entry, .Lrestore
        bnot    word, pointer, 2f
        bnotbelow word, here, .Lleads_up
2:      st      word, [new]
.Lmoved:
        lea     new, [new + 1]
        jmp     .Lup_word
.Lleads_up:
        thread  new
        jmp     .Lmoved
.Lrestore:
        post    NIP_RESTORE, new, word
        jmp     .Lmoved
.Lup_done:
        post    SPARC_COMPACTED
        next

; unmark_all: the task that undoes a marking which ran out of Remote-Mark entries. Nothing moves.
unmark_all:
        in      self, PORT_SELF
        root_bounds
        call    unmark_range
        ld      page, [zero + SYSTEM_FIRST_PAGE]
1:      ld      t0, [zero + SYSTEM_PAGE_TOP]
        beq     page, t0, 2f
        page_bounds here, stop
        call    unmark_range
        addi    page, page, 1
        jmp     1b
2:      next

; unmark_range: clears the marks of words that stay where they are, and restores their remote pointers.
; In: here, stop.  Changes here, word.
unmark_range:
        beq     here, stop, 3f
        ld      word, [here]
        bnot    word, marked, 2f
        andi    word, word, ~WORD_MARK
        st      word, [here]
        bnot    word, entry, 2f
        post    NIP_RESTORE, here, word
2:      lea     here, [here + 1]
        jmp     unmark_range
3:      ret

#undef self
#undef page
#undef here
#undef stop
#undef pause
#undef new
#undef word
