; The timers of pacing.S. No processor can read a clock, so they count the turns of loops.

        .equ    RESPITE_TURNS, 160      ; over 1,000 clocks

; tick: the task that brings the SPARC back to a delay, once it has served its inbox. A loop here would halve the
; marker's share of the pipeline.
tick:
        seti    t0, TICKED
        jmp     2f

; time_respite: the task that keeps the next delay away for a while, unless a stop cuts it short.
time_respite:
        seti    t1, RESPITE_TURNS
1:      ld      t0, [zero + TIMING]
        bz      t0, 3f
        addi    t1, t1, -1
        bnz     t1, 1b
3:      seti    t0, RESPITE_ENDED
2:      post    SPARC_COLLECTOR, t0
        next
