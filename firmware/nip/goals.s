; Moving a goalframe to the least loaded IU, over PAN.

; send_goal: In: a0 = the goal's queue cell.  Tells the SPARC whether the goal was taken.
send_goal:
        ld      a1, [a0 + CELL_FRAME]
        ld      a2, [a1 + FRAME_LENGTH]
        connectleast
        start   slave_take_goal
        send    a2
        shr     a2, a2, WORD_INTEGER_SHIFT
        shl     a2, a2, WORD_LOCATION_SHIFT
        add     a2, a2, a1
        lea     a1, [a1 + 1]
        recv    t0
        bz      t0, 2f
1:      ld      t0, [a1]
        send    t0
        lea     a1, [a1 + 1]
        bne     a1, a2, 1b
        hang_up t0
        post    SPARC_SENT, a0
        next
2:      release
        post    SPARC_REFUSED, a0
        next

; The slave refuses a goal unless the open pages have room for it, as during a local collection.
slave_take_goal:
#define cell    a0
#define frame   a1
#define length  a2
#define words   t3
#define one     t4
        recv    length
        seti    one, 1
        seti    words, CELL_SIZE
        alloc   cell, AREA_CELLS, words, one
        bz      cell, .Lno_cell
        shr     words, length, WORD_INTEGER_SHIFT
        alloc   frame, AREA_FRAMES, words, one
        send    frame
        bz      frame, .Lno_frame
        point   frame, [frame], TAG_FRAME
        st      frame, [cell + CELL_FRAME]
        st      length, [frame + FRAME_LENGTH]
        shl     t1, words, WORD_LOCATION_SHIFT
        add     t1, t1, frame
        lea     frame, [frame + 1]
1:      recv    t0
        st      t0, [frame]
        lea     frame, [frame + 1]
        bne     frame, t1, 1b
        send    zero
.Lmail_cell:
        mail    cell
        next
.Lno_frame:
        want    AREA_FRAMES, words, EVENT_FRAMES_FULL
        st      zero, [cell + CELL_FRAME]       ; the SPARC releases a cell without a goal
        jmp     .Lmail_cell
.Lno_cell:
        send    zero
        want    AREA_CELLS, words, EVENT_CELLS_FULL
        next
#undef cell
#undef frame
#undef length
#undef words
#undef one
