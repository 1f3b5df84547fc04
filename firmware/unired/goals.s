; The life of a goal on UNIRED: it starts, and then commits, fails, is given back, or suspends (suspend.s).
; Each of those ends with one command to the SPARC, which owns the goal's queue cell and goalframe from then on.

; run_goal: the task that reduces a goal, by jumping to the code that its goalframe names.
; In: a0 = the goal's queue cell.  Out: cell, frame, an empty wait list.
run_goal:
        mov     cell, a0
        ld      frame, [a0 + CELL_FRAME]
restart_goal:
        mov     waits, scratch
        ld      t0, [frame + FRAME_CODE]
        mov     kept, scratch
        jr      t0

; goal_replaced: the body's goals are built and linked through their queue cells.
; In: cells, count.
goal_replaced:
        post    SPARC_DONE, cell, cells, count
        next

; goal_done: the goal has succeeded and leaves no others.
goal_done:
        post    SPARC_DONE, cell
        next

; goal_failed: no clause can ever match, or a primitive's result does not unify.
goal_failed:
        post    SPARC_FAILED, cell
        next

; goal_given_back: there is no space for the reduction. Nothing has been bound, so it can start over later.
goal_given_back:
        post    SPARC_RETRY, cell
        next

; goal_error: ends the run.
; In: a0 = the cause.
goal_error:
        post    SPARC_ERROR, a0, frame
        next

; start_query: the task that makes the first goal and mails it to this IU's SPARC. Memory is empty, so it fits.
start_query:
        seti    a0, FRAME_ARGUMENTS
        seti    count, 1
        call    reserve_goals
        seti    t0, FRAME_ARGUMENTS << WORD_INTEGER_SHIFT
        st      t0, [frames + FRAME_LENGTH]
        addr    t0, query
        st      t0, [frames + FRAME_CODE]
        point   t0, [frames], TAG_FRAME
        st      t0, [cells + CELL_FRAME]
        st      zero, [cells + CELL_NEXT]
        st      cells, [zero + SYSTEM_MAILBOX]
        seti    t0, EVENT_MAIL
        out     PORT_SIGNAL, t0
        next
