/*
 * Priorities, for a program that has them. unired/kl1/priorities.s hands over each goal that lies below the IU's
 * level. It waits here until the IU has nothing else to do, and the level then sinks to the highest that waits.
 *
 * The goals wait in bins, which lie in the SPARC's own memory in rising order of priority. When the table is full,
 * a goal joins a bin above its own, and so only comes back too early and is deferred again. Before any collection
 * all return to the active goal queue, so the collectors need not know of them.
 */

.if PRIORITIES

        .equ    BIN_PRIORITY, 0
        .equ    BIN_FIRST, 4
        .equ    BIN_LAST, 8
        .equ    BIN_GOALS, 12
        .equ    BIN_BYTES, 16
        .equ    MOST_BINS, 60

#define bin  a3
#define table   t1
#define end     t2
#define priority t3

/* table = the first bin, and end = just past the last. The word before them holds their size. */
.macro find_bins
        set     bin_table + 4, table
        ld      [table - 4], end
        add     table, end, end
.endm

/* on_hooked: a suspending goal has placed its hooks. Until now it might have found a variable bound, and gone on. */
on_hooked:
        b       schedule
         dec    running

/* on_defer: a goal must wait for its priority's turn. */
on_defer:
        tst     paused
        bne     .Lput_back
         dec    running
        ld      [IN_B], priority
        find_bins
        mov     end, bin
1:      cmp     bin, table           ! finds the lowest bin that is not below the goal, or the end
        be      2f
         ld     [bin - BIN_BYTES + BIN_PRIORITY], t0
        cmp     t0, priority
        bg,a    1b
         sub    bin, BIN_BYTES, bin
        be,a    .Ljoin_bin
         sub    bin, BIN_BYTES, bin
2:      sub     end, table, t0
        cmp     t0, MOST_BINS * BIN_BYTES
        bl      .Lopen_bin
         cmp    bin, end
        bne     .Ljoin_bin
         nop
        sub     bin, BIN_BYTES, bin
        st      priority, [bin + BIN_PRIORITY]

.Ljoin_bin:
        ld      [bin + BIN_LAST], t0
        ld      [bin + BIN_GOALS], a1
        bytes   t0, t0
        st      a0, [t0 + 4 * CELL_NEXT]
.Lin_bin:
        inc     a1
        st      a1, [bin + BIN_GOALS]
        b       schedule
         st     a0, [bin + BIN_LAST]

.Lopen_bin:
        add     t0, BIN_BYTES, t0
        st      t0, [table - 4]
3:      cmp     end, bin
        be      4f
         sub    end, BIN_BYTES, end
        ld      [end + BIN_PRIORITY], t0
        st      t0, [end + BIN_BYTES + BIN_PRIORITY]
        ld      [end + BIN_FIRST], t0
        st      t0, [end + BIN_BYTES + BIN_FIRST]
        ld      [end + BIN_LAST], t0
        st      t0, [end + BIN_BYTES + BIN_LAST]
        ld      [end + BIN_GOALS], t0
        b       3b
         st     t0, [end + BIN_BYTES + BIN_GOALS]
4:      st      priority, [bin + BIN_PRIORITY]
        st      a0, [bin + BIN_FIRST]
        b       .Lin_bin
         clr    a1

/*
 * take_bin: moves the highest bin's goals to the active goal queue, if there is a bin.
 * Out: a3 = their number, or 0, and t3 = their priority.  Changes a1, a2, t0 to t2.
 */
take_bin:
        find_bins
        subcc   end, table, t0
        bne     1f
         sub    t0, BIN_BYTES, t0
        retl
         clr    a3
1:      st      t0, [table - 4]
        ld      [end - BIN_BYTES + BIN_PRIORITY], priority
        ld      [end - BIN_BYTES + BIN_FIRST], a1
        ld      [end - BIN_BYTES + BIN_LAST], a2
        b       enqueue_last
         ld     [end - BIN_BYTES + BIN_GOALS], a3

/* lower_level: the IU has nothing to do at its level. */
lower_level:
        call    take_bin
         nop
        tst     a3
        be      serve
         sethi  %hi(4 * PRIORITY_LEVEL), t0
        b       schedule
         st     priority, [t0 + %lo(4 * PRIORITY_LEVEL)]

/* note_priority: a goal has become runnable, and raises the level to its own.  In: a0 = its cell.  Changes t0 to t2. */
note_priority:
        bytes   a0, t0
        ld      [t0 + 4 * CELL_FRAME], t0
        bytes   t0, t0
        ld      [t0 + 4 * FRAME_LENGTH], t1
        srl     t1, WORD_INTEGER_SHIFT - 2, t1
        add     t0, t1, t0
        ld      [t0 - 4], t1
        sethi   %hi(4 * PRIORITY_LEVEL), t0
        ld      [t0 + %lo(4 * PRIORITY_LEVEL)], t2
        cmp     t1, t2
        bg,a    1f
         st     t1, [t0 + %lo(4 * PRIORITY_LEVEL)]
1:      retl
         nop

/* empty_bins: a collection is near.  Changes a1 to a3, t0 to t3, back. */
empty_bins:
        mov     link, back
1:      call    take_bin
         nop
        tst     a3
        bne     1b
         nop
        jmp     back + 8
         nop

#undef bin
#undef table
#undef end
#undef priority

.else
on_hooked:
on_defer:
        b,a     unexpected
.endif

/* The SPARC's data memory starts where its code ends. */
bin_table:
