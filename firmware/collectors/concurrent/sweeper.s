; The sweeper: it lists the runs of lines that have no black bit, and clears the black map.

#define page    x0
#define bits_at x1
#define bits    x2
#define here    x3      /* the next line */
#define start   x4      /* of the run that ends there */
#define end     x5
#define free    x6      /* words, in this page */

        .equ    MAP_WORDS, 1 << MAP_BITS

; Ends the run at `here`, and lets the next start that many words on.
.macro pass_live words
        beq     start, here, .Lno_run\@
        call    list_run
.Lno_run\@:
        lea     start, [here + \words]
.endm

; sweep_pages: the task. It asks the SPARC for one page after another, and tells it what the last had free.
sweep_pages:
        seti    free, 0
.Lnext_page:
        ask     page, SPARC_COLLECTOR, free
        bz      page, .Lall_swept
        seti    free, 0
        andi    here, page, ~WORD_MARK
        lea     end, [here + PAGE_WORDS]
        ld      t0, [zero + BLACK_MAP]
        shr     bits_at, here, MAP_BITS
        add     bits_at, bits_at, t0
        mov     start, here
        bnot    page, marked, sweep_page

; clear_page: the page is free, or has been opened in this cycle.
clear_page:
        lea     here, [here + MAP_WORDS]
        st      zero, [bits_at]
        lea     bits_at, [bits_at + 1]
        bne     here, end, clear_page
        jmp     .Lnext_page

sweep_page:
        ld      bits, [bits_at]
        lea     bits_at, [bits_at + 1]
        bz      bits, 2f
        st      zero, [bits_at - 1]
        addi    t0, bits, 1
        bnz     t0, sweep_lines
        pass_live MAP_WORDS
2:      lea     here, [here + MAP_WORDS]
.Lword_swept:
        bne     here, end, sweep_page
        bne     start, page, 3f
        seti    free, PAGE_WORDS        ; the SPARC frees the page
        jmp     .Lnext_page
3:      pass_live 0
        jmp     .Lnext_page

sweep_lines:
.rept MAP_WORDS / LINE_WORDS
        andi    t0, bits, (1 << LINE_WORDS) - 1
        shr     bits, bits, LINE_WORDS
        bz      t0, 1f
        pass_live LINE_WORDS
1:      lea     here, [here + LINE_WORDS]
.endr
        jmp     .Lword_swept

; list_run: In: start, here.  Out: free, increased.  Changes t0 to t2.
list_run:
        sub     t0, here, start
        shr     t0, t0, WORD_LOCATION_SHIFT
        add     free, free, t0
        st      here, [start + RUN_END]
        addr    t1, RUN_WORDS
        fadd    t1, [t1], t0
        addr    t2, SWEPT_RUNS
        addi    t0, t0, -MIDDLING_RUN
        blt     t0, zero, 1f
        addr    t2, SWEPT_RUNS + 1
        addi    t0, t0, MIDDLING_RUN - LONG_RUN
        blt     t0, zero, 1f
        addr    t2, SWEPT_RUNS + 2
1:      ld      t0, [t2]
        st      t0, [start + RUN_NEXT]
        cas     t1, [t2], t0, start
        bne     t1, t0, 1b
        ret

.Lall_swept:
        seti    t0, -1
        post    SPARC_COLLECTOR, t0
        next

#undef page
#undef bits_at
#undef bits
#undef here
#undef start
#undef end
#undef free
