/*
 * What the scheduler does when an IU's goals threaten to fill its memory.
 *
 * Goals that start side by side, or in a round, run ahead of those that make their inputs: a loop outruns its
 * arithmetic, and a search unfolds whole subtrees that wait for one value. So a crowded IU runs one goal at a time,
 * depth-first and from left to right, and shows PAN a load that sends goals to the IUs with room.
 *
 * The goal that makes an input may then lie deep in the queue, or in another IU. A goal from the queue and those that
 * descend from it are a branch. One that adds many suspended goals is moved to the back of the queue, and so is one
 * whose stretch has ended. If the IU has little but suspended goals, it holds that branch until the other IUs have
 * nothing left to do, or until its patience ends. Its other goals still run.
 */

.if GROWTH

        .equ    LEAST_CROWD, 32
        .equ    CROWD, LEAST_CROWD + USABLE_PAGES * PAGE_WORDS / 48     ! goals, active or suspended
        .equ    WORDS_PER_SLEEPER_BITS, 5
        .equ    SLEEPERS_PER_GOAL_BITS, 2
        .equ    MORE_SLEEPERS, 12       ! what a branch may add
        .equ    MOST_PASSED, 8
.if SLICE > 8
        .equ    CROWDED_SLICE, 8
.else
        .equ    CROWDED_SLICE, SLICE
.endif
        .equ    CROWDED_LOAD, 4000
        .equ    PATIENCE, 1 + 8192 / (IUS + 4)                          ! surveys: some 250,000 clocks
        .equ    LEAST_SURVEYS, 4        ! so that of two IUs which wait for each other, the first to have waited goes on

/* result = the suspended goals that are too many for the active ones to explain.  In: t0 = all of them. */
.macro backlog result
        sll     queued, SLEEPERS_PER_GOAL_BITS, \result
        sub     t0, \result, \result
        subcc   \result, LEAST_CROWD, \result
.endm

/* Sets the last calls that a goal may make. Changes t0. */
.macro set_slice calls
.if LAST_CALLS
        sethi   %hi(\calls << WORD_ADDRESS_BITS), t0
        st      t0, [4 * SYSTEM_SLICE]
.endif
.endm

/*
 * judge_crowding: the end of publish_breadth. An IU is crowded if it has many goals for its memory, or a backlog of
 * suspended ones for the memory that is free. No queue is then short.  Changes t0.
 */
judge_crowding:
        st      breadth, [4 * SYSTEM_BREADTH]
        ld      [4 * SYSTEM_SLEEPERS], t0
        add     t0, queued, breadth
        cmp     breadth, LEAST_CROWD
        ble     1f
         sethi  %hi(CROWD), t0
        or      t0, %lo(CROWD), t0
        cmp     breadth, t0
        bg      .Lcrowded
         sub    breadth, queued, t0
        backlog breadth
        ble     1f
         sll    breadth, WORDS_PER_SLEEPER_BITS, breadth
        st      breadth, [4 * SYSTEM_BACKLOG]
        free_words breadth
        ld      [4 * SYSTEM_BACKLOG], t0
        cmp     t0, breadth
        bg      .Lcrowded
         nop
1:      set_slice SLICE
        st      %g0, [4 * SYSTEM_PATIENCE]
        ld      [4 * SYSTEM_BREADTH], breadth
        retl
         st     %g0, [4 * SYSTEM_MOST_SLEEPERS]
.Lcrowded:
        set_slice CROWDED_SLICE
        retl
         mov    -1, breadth

/*
 * enqueue_behind_branch: as enqueue, for a goal that has woken or arrived. It lets the first goals of the branch go
 * before it, or a consumer would bury its producer at each element.  Changes t0 to t2.
 */
enqueue_behind_branch:
        ld      [4 * SYSTEM_BELOW_BRANCH], t0
        sub     queued, t0, t1
        cmp     t1, MOST_PASSED
        bg,a    enqueue_behind
         mov    MOST_PASSED, t1
        inc     t0
        st      t0, [4 * SYSTEM_BELOW_BRANCH]

/* enqueue_behind: the same, behind the first t1 goals. */
enqueue_behind:
        tst     t1
        ble     enqueue_first
         mov    head, t0
2:      bytes   t0, t2
        deccc   t1
        bg      2b
         ld     [t2 + 4 * CELL_NEXT], t0
        st      a1, [t2 + 4 * CELL_NEXT]
        bytes   a1, t2
        tst     t0
        be,a    3f
         mov    a1, tail
3:      st      t0, [t2 + 4 * CELL_NEXT]
        retl
         inc    queued

/* yield_crowded: a last call takes its place from left to right, behind the goals that its chain has made.  In: a0. */
yield_crowded:
        mov     a0, a1
        mov     a0, a2
        mov     1, a3
        ld      [4 * SYSTEM_BELOW_GOAL], t1
        call    enqueue_behind
         sub    queued, t1, t1
        b,a     schedule

#define most    a1
#define below   s1      /* the queued goals that are no part of the branch */
#define held    s2

/* schedule_crowded: takes the place of .Lnext_goal. */
schedule_crowded:
        add     queued, running, s0
        add     s0, CROWDED_LOAD, s0
        ld      [4 * SYSTEM_PATIENCE], t0
        tst     t0
        be      1f
         mov    s0, t0
        add     s0, CROWDED_LOAD, t0    ! an IU that has had to wait exchanges no goals with other crowded ones
        mov     CROWDED_LOAD, s0
1:      st      t0, [PAN_LOAD]
        ld      [4 * SYSTEM_SURVEYING], t0
        cmp     running, t0
        bg      serve
         cmp    running, CONTEXTS
        bge     serve
         ld     [4 * SYSTEM_MOST_SLEEPERS], most
        ld      [4 * SYSTEM_BELOW_BRANCH], below
        ld      [4 * SYSTEM_HELD], held
        ld      [4 * SYSTEM_SLEEPERS], t0
        tst     most
        bne     1f
         add    t0, MORE_SLEEPERS, t1
        mov     queued, below           ! the IU has just become crowded
        clr     held
        mov     t1, most
1:      cmp     t1, most
        bl,a    2f
         mov    t1, most
2:      cmp     t0, most
        bg      3f
         st     most, [4 * SYSTEM_MOST_SLEEPERS]
        ld      [4 * SYSTEM_ROUND], t0
        tst     t0
        be      .Lcrowded_goal
         st     %g0, [4 * SYSTEM_ROUND]
        b,a     move_branch_back

3:      st      t1, [4 * SYSTEM_MOST_SLEEPERS]
.if IUS > 1
        backlog t1
        ble     move_branch_back
         nop
        subcc   queued, below, t1
        bg,a    4f
         add    held, t1, held
4:      cmp     held, queued
        bg,a    5f
         mov    queued, held
5:      st      t0, [4 * SYSTEM_MOST_SLEEPERS]  ! whatever gets past, and suspends, is held too
        set     PATIENCE, t0
        st      t0, [4 * SYSTEM_PATIENCE]
.endif

/* move_branch_back: its goals keep their order. */
move_branch_back:
        subcc   queued, below, s3
        ble     .Lcrowded_goal
         tst    below
        be      .Lcrowded_goal
         mov    queued, below
        st      below, [4 * SYSTEM_BELOW_BRANCH]
        st      held, [4 * SYSTEM_HELD]
1:      nop
        check_head
         bytes  head, t1
        bytes   tail, t0
        st      head, [t0 + 4 * CELL_NEXT]
        mov     head, tail
        ld      [t1 + 4 * CELL_NEXT], head
        deccc   s3
        bg      1b
         st     %g0, [t1 + 4 * CELL_NEXT]

.Lcrowded_goal:
        st      held, [4 * SYSTEM_HELD]
        cmp     queued, held
        ble     hold_queue
         cmp    below, queued
        bge,a   1f
         sub    queued, 1, below        ! a new branch
1:      st      below, [4 * SYSTEM_BELOW_BRANCH]
.if LAST_CALLS
        sub     queued, 1, t0
        st      t0, [4 * SYSTEM_BELOW_GOAL]
.endif
.if IUS > 1
        note_busy
.endif
        b       .Lcheck_head
         cmp    running, CONTEXTS

/* hold_queue: no goal may start. UNIRED looks at the other IUs meanwhile, one survey after another. */
hold_queue:
.if IUS > 1
        st      below, [4 * SYSTEM_BELOW_BRANCH]
        note_idle
        tst     queued
        be,a    serve
         st     %g0, [4 * SYSTEM_HELD]
        tst     running
        bne     serve
         nop
        task    unired_survey_ius
        inc     running
        b       serve
         st     running, [4 * SYSTEM_SURVEYING]

/* on_surveyed: if no IU is busy, and none has been since the last survey, the suspended goals wait for this queue. */
on_surveyed:
        dec     running
        st      %g0, [4 * SYSTEM_SURVEYING]
        ld      [IN_B], a1
        ld      [4 * SYSTEM_LAST_SURVEY], t0
        st      a0, [4 * SYSTEM_LAST_SURVEY]
        xor     a0, t0, t0
        set     BUSY, t1
        and     a1, t1, a1
        orcc    t0, a1, %g0
        ld      [4 * SYSTEM_PATIENCE], t0
        set     PATIENCE - LEAST_SURVEYS, t1
        bne,a   3f
         mov    1, t1
3:      cmp     t0, t1
        ble     1f
         dec    t0
        b       2f
         st     t0, [4 * SYSTEM_PATIENCE]
1:      st      %g0, [4 * SYSTEM_HELD]
        ld      [4 * SYSTEM_SLEEPERS], t0
        add     t0, MORE_SLEEPERS, t0
        st      t0, [4 * SYSTEM_MOST_SLEEPERS]
        note_busy
2:      call    publish_breadth
         nop
        b,a     schedule

/* fall_idle: the IU has no goal to run.  In: the condition codes of comparing `queued` with `breadth`. */
fall_idle:
.if PRIORITIES
        b       .Lschedule_now
         note_idle
.else
        bg      schedule_crowded
         note_idle
        b       serve
         st     %g0, [PAN_LOAD]
.endif
.else
        b       serve
         st     below, [4 * SYSTEM_BELOW_BRANCH]
.endif

#undef most
#undef below
#undef held

.endif

.if (GROWTH == 0) || (IUS == 1)
on_surveyed:
        b,a     unexpected
.endif
