/*
 * Extensions of load distribution that PIE64 did not have. unired/placement.s marks the goals that stay, and
 * nip/goals.s follows their data.
 */

/*
 * A goal leaves only once, or busy IUs would pass the same goals round. With REBALANCE it may leave again if this IU has
 * so many goals, and another none at all. This begins in a delay slot, and ends before one.
 * In: t0 = its code word, s0 = the load.  Changes t1.
 */
.macro may_leave stays
.if REBALANCE
         btst   CODE_BIT_PINNED, t0
        bne     \stays
         btst   CODE_BIT_PLACED, t0
        be      .Lleaves\@
         cmp    s0, REBALANCE
        bl      \stays
         ld     [PAN_LOWEST], t1
        cmp     t1, IDLE_LOAD
        bg      \stays
.Lleaves\@:
.else
         btst   CODE_BIT_PLACED, t0
        bne     \stays
.endif
.endm

/*
 * Starts the goal in a0 before its record is put away, if it would be the next to start anyway and a context is free.
 * In: a2 = its byte address.  Out: a2 = 0 if it has started.  Changes t0.
 */
.macro start_at_once otherwise
.if STARTS_AT_ONCE && (PRIORITIES == 0)
        orcc    paused, queued, %g0
        bne     \otherwise
         cmp    running, DEEP_CONTEXTS
        bge     \otherwise
         tst    breadth
        bl      \otherwise
         st     %g0, [a2 + 4 * CELL_NEXT]        ! only a hook that is yet to fire looks like one
        task    unired_run_goal, a0
        inc     running
        clr     a2
.endif
.endm
