; FLENG's four primitives (the paper's section 3). UNIRED waits for their arguments and binds their results, since
; either may lie in another IU; the SPARC does the arithmetic, the output and the search for a predicate.
;
; A result that the clause never looks at has no variable: its place in the goalframe holds TAG_UNBOUND.

; Loads the goal's argument, counted from 0, or suspends the goal until it is bound.
.macro bound_argument result, number
        ld      a0, [frame + FRAME_ARGUMENTS + \number]
        deref   a0
        bis     a0, ref, wait_for
        mov     \result, a0
.endm

; unify(R, X, Y)
primitive_unify:
        ld      a0, [frame + FRAME_ARGUMENTS + 1]
        ld      a1, [frame + FRAME_ARGUMENTS + 2]
        call    unify
        mov     t0, a0
        ld      a0, [frame + FRAME_ARGUMENTS]
        seti    a1, ATOM_TRUE
        bnz     t0, give_result
        seti    a1, ATOM_FALSE

; give_result: ends a primitive.
; In: a0 = its result argument, a1 = the result.
give_result:
        bis     a0, unbound, goal_done
        call    unify
        bz      a0, goal_failed
        jmp     goal_done

; compute(Op, X, Y, R)
primitive_compute:
        bound_argument s0, 0
        bound_argument s1, 1
        bound_argument s2, 2
        ask     a1, SPARC_COMPUTE, s0, s1, s2
        ld      a0, [frame + FRAME_ARGUMENTS + 3]
        bnot    a1, unbound, give_result
        shr     a0, a1, WORD_LOCATION_SHIFT     ; no term: the cause of an error
        jmp     goal_error

; write(T, R)
primitive_write:
        ld      a0, [frame + FRAME_ARGUMENTS]
        call    check_ground
        bnz     a0, 1f
        mov     a0, a1
        jmp     wait_for
1:      ld      a0, [frame + FRAME_ARGUMENTS]
        ask     t0, SPARC_WRITE, a0
        ld      a0, [frame + FRAME_ARGUMENTS + 1]
        seti    a1, ATOM_TRUE
        jmp     give_result

; current_node(N, Count): an addition of ours, for KL1.
primitive_current_node:
        in      a1, PORT_SELF
        shr     a1, a1, WORD_IU_SHIFT
        shl     a1, a1, WORD_INTEGER_SHIFT
        ld      a0, [frame + FRAME_ARGUMENTS]
        call    unify
        bz      a0, goal_failed
        ld      a0, [frame + FRAME_ARGUMENTS + 1]
        seti    a1, IUS << WORD_INTEGER_SHIFT
        jmp     give_result

; call_at(G, N): moves to IU N modulo the number of IUs, and is call(G) there. An addition of ours, for KL1.
primitive_call_at:
        bound_argument s1, 1
        seti    s0, ATOM_MOD
        seti    s2, IUS << WORD_INTEGER_SHIFT
        ask     a1, SPARC_COMPUTE, s0, s1, s2
        seti    a0, CAUSE_WRONG_TYPE
        bis     a1, unbound, goal_error
        bge     a1, zero, 1f
        add     a1, a1, s2
1:      shl     a1, a1, WORD_IU_SHIFT - WORD_INTEGER_SHIFT
        ori     a1, a1, TAG_FRAME
        blocal  a1, primitive_call
        post    SPARC_PLACE, cell, a1
        next

; call(G): replaces itself by a goal with G's arguments.
primitive_call:
#define term    s0
#define code    s1
#define left    s2
#define to      s3
        bound_argument term, 0
        seti    left, 0
        bis     term, atom, 1f
        seti    a0, CAUSE_NOT_CALLABLE
        bnot    term, struct, goal_error
        ld      a0, [term]
        arity   left, a0
1:      ask     code, SPARC_LOOK_UP, a0
        seti    a0, CAUSE_UNDEFINED
        bz      code, goal_error
        addi    a0, left, FRAME_ARGUMENTS
.if LAST_CALLS
        andi    a2, code, WORD_LOW_BITS         ; the spare words of this predicate's goalframes
        xor     code, code, a2
        add     a0, a0, a2
.endif
        seti    count, 1
        call    reserve_goals
.if LAST_CALLS
        shl     t0, a0, WORD_LOCATION_SHIFT
        add     t0, t0, frames
3:      bz      a2, 4f
        lea     t0, [t0 - 1]
        st      zero, [t0]
        addi    a2, a2, -1
        jmp     3b
4:
.endif
        shl     t0, a0, WORD_INTEGER_SHIFT
        st      t0, [frames + FRAME_LENGTH]
        st      code, [frames + FRAME_CODE]
        point   to, [frames], TAG_FRAME
        st      to, [cells + CELL_FRAME]
2:      bz      left, goal_replaced
        ld      t0, [term + 1]
        lea     term, [term + 1]
        st      t0, [to + FRAME_ARGUMENTS]
        lea     to, [to + 1]
        addi    left, left, -1
        jmp     2b
#undef term
#undef code
#undef left
#undef to
