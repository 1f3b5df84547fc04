; What the unired2 preset adds: the uncommon cases of `new`, `bind` and `execute`, and goals that live in registers.
;
; A last call takes over the context, the queue cell and the goalframe of the goal that makes it. Its first arguments
; are only in registers until it has to leave UNIRED. The compiler gives a goalframe spare words for the longest goal
; that last calls can turn it into, so leaving needs no allocation and cannot fail.

; new_without_room: does the work of `new heap` when the open page is full.
; In: a0 = words, a1 = objects.  Out: heap.  Changes t0 to t3, back.
new_without_room:
        mov     back, link
        call    reserve_heap
        seti    t0, TAG_UNBOUND
        st      t0, [heap]
        point   heap, [heap], TAG_REF
        jr      back

; unify_in_body: `X = Y` after a commit, when the wait list's words are free. Nobody is told of a clash.
; In: a0, a1.  Changes what `walk` changes, but for heap.
unify_in_body:
        st      link, [scratch]
        st      heap, [scratch + 1]
        call    unify
        ld      link, [scratch]
        ld      heap, [scratch + 1]
        ret

; slice_ended: the goal has had its turn, and goes to the back of the queue.
slice_ended:
        call    save_goal
        post    SPARC_YIELD, cell
        next

.macro save_argument register, number
        lea     t2, [frame + \number]
        beq     t2, t1, .Lclear_spare
        st      \register, [frame + FRAME_ARGUMENTS + \number]
.endm

; save_progress: as save_goal, and tells the SPARC if there were reductions, lest it take memory for exhausted.
save_progress:
        shl     t0, goal, 32 - WORD_ADDRESS_BITS
        bz      t0, .Lsaved
        post    SPARC_SPAWNED

; save_goal: writes the goal of the last `execute`, if there was one, to the goalframe. The word before a predicate's
; code is its arity. Spare words are cleared, or they would keep garbage alive.
; Changes t0 to t2.
save_goal:
        shl     t0, goal, 32 - WORD_ADDRESS_BITS
        bz      t0, .Lsaved
        shr     t0, t0, 32 - WORD_ADDRESS_BITS - WORD_LOCATION_SHIFT
        ld      t1, [t0 - 1]
        st      t0, [frame + FRAME_CODE]
        add     t1, t1, frame
        save_argument x0, 0
        save_argument x1, 1
        save_argument x2, 2
        save_argument x3, 3
        save_argument x4, 4
.Lclear_spare:
        ld      t2, [frame + FRAME_LENGTH]
        lea     t1, [t1 + FRAME_ARGUMENTS]
        shl     t2, t2, WORD_LOCATION_SHIFT - WORD_INTEGER_SHIFT
        add     t2, t2, frame
1:      beq     t1, t2, .Lsaved
        st      zero, [t1]
        lea     t1, [t1 + 1]
        jmp     1b
.Lsaved:
        ret
