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
 * A process is mostly suspended, and so no load. Lest they all gather where they are made, an IU is overloaded too if
 * it has SPREAD more of them than one that is idle.  Changes t0, t2.
 */
.macro compare_sleepers overloaded
.if SPREAD
        ld      [PAN_LOWEST], t0
        cmp     t0, LOAD_TIE_MOST
        bge     .Lnone_idle\@
         ld     [PAN_TIE], t2
        add     t0, SPREAD, t0
        cmp     t2, t0
        bge,a   \overloaded
         dec    queued
.Lnone_idle\@:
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
