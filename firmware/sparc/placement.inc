/*
 * Extensions of load distribution that PIE64 did not have. unired/placement.s marks the goals that stay, and
 * nip/goals.s follows their data.
 */

/* result = the goals of the least loaded IU. */
.macro lowest_load result
        ld      [PAN_LOWEST], \result
.if SPREAD
        srl     \result, LOAD_TIE_BITS, \result
.endif
.endm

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
         lowest_load t1
        tst     t1
        bne     \stays
.Lleaves\@:
.else
         btst   CODE_BIT_PLACED, t0
        bne     \stays
.endif
.endm
