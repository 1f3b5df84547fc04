; Object allocation (the paper's section 5). The compiler knows each object's category and kind, and so its area:
;
;   UNSRO   heap          variables, list cells, structures
;   SRO     frames        goalframes, which live until their goal is reduced
;           cells         queue cells, which live until their goal first runs
;           suspensions   suspension records and hooks, which live until a variable is bound
;
; A reduction reserves all its space before it writes a word. If the SPARC has no page for it, the goal goes back.

        .equ    DAAN_TRIES, 4

; Asks the SPARC to make room for that many words in an area. t0 = 0 if it cannot.
.macro need_page area, words
        seti    t0, \area
        ask     t0, SPARC_NEED_PAGE, t0, \words
.endm

; reserve_heap: space for a body's data. When the open page is full and this IU uses much more memory than the least
; loaded one, DAAN places the data there.
; In: a0 = words, a1 = objects.  Out: heap, which may be remote.  Changes t0 to t3.
reserve_heap:
        alloc   heap, AREA_HEAP, a0, a1
        bz      heap, .Lheap_full
.Lheap_reserved:
        ret
.Lheap_full:
        seti    t2, DAAN_TRIES          ; a refusal makes the other IU open a page, so asking again is worthwhile
1:      in      t0, PORT_DAAN_LOAD
        in      t1, PORT_DAAN_LOWEST
        ld      t3, [zero + SYSTEM_DAAN_MARGIN]
        add     t1, t1, t3
        bge     t1, t0, 2f
        ask     heap, NIP_ALLOCATE, a0, a1
        bnz     heap, .Lheap_reserved
        addi    t2, t2, -1
        bnz     t2, 1b
2:      need_page AREA_HEAP, a0
        bnz     t0, reserve_heap
        jmp     goal_given_back

; reserve_goals: a queue cell and a goalframe for each of a body's goals. The goalframes come last, since the local
; collector's scan could not step over one that was reserved and never written.
; In: a0 = the words of all the goalframes, count = goals.  Out: cells, frames.  Changes a1, t0.
reserve_goals:
        shl     a1, count, 1            ; CELL_SIZE words each
1:      alloc   cells, AREA_CELLS, a1, count
        bz      cells, .Lcells_full
2:      alloc   frames, AREA_FRAMES, a0, count
        bz      frames, .Lframes_full
        ret
.Lcells_full:
        need_page AREA_CELLS, a1
        bnz     t0, 1b
        jmp     goal_given_back
.Lframes_full:
        need_page AREA_FRAMES, a0
        bnz     t0, 2b
        post    SPARC_RETRY, cell, cells, count
        next
