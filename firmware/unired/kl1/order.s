; The probes that compare terms and hash them.

        .equ    HASH_STEPS, 64

; probe_unlike: holds if two terms have different principal functors. For strings the bytes count, and for vectors
; the length.
; In: a0, a1.
probe_unlike:
        beq     a0, a1, probe_fails
        bnot    a0, compound, probe_holds
        bnot    a1, compound, probe_holds
        xor     t0, a0, a1
        andi    t0, t0, WORD_TAG_BITS
        bnz     t0, probe_holds
        bis     a0, list, probe_fails
        ld      t1, [a0]
        ld      t2, [a1]
        bne     t1, t2, probe_holds
        const   t0, FUNCTOR_STRING
        beq     t1, t0, 1f
        const   t0, FUNCTOR_TREE
        bne     t1, t0, probe_fails
        ld      a0, [a0 + 1]
        ld      a1, [a1 + 1]
1:      mov     heap, link
        call    probe_order
        mov     link, heap
        bnz     t0, .Lprobe_returns
        bz      a0, probe_fails
        ret

; probe_order: integers come before atoms, list cells and structures. Atoms and functors go by their numbers, and then
; the first pair of arguments that differ decides. Pairs that are left for later lie on a stack in the reserve, which
; the contexts take turns at, as in unify.s.
; In: a0, a1, which may be unbound.  Out: a0 = -1, 0 or 1.  Leaves heap alone.
probe_order:
#define left    s0
#define right   s1
#define rest    s2
#define top     s3
        .equ    SAVED_LEFT, 0
        .equ    SAVED_RIGHT, 1
        .equ    SAVED_REST, 2
        .equ    SAVED_SIZE, 3
        mov     back, link
        seti    rest, 0                 ; arguments left in the pair being walked
        seti    top, 0                  ; 0 until the stack is needed
.Lorder_pair:
        deref   a0
        deref   a1
        beq     a0, a1, .Lorder_next
        need_value a0, .Lorder_ends
        need_value a1, .Lorder_ends
        andi    t1, a0, WORD_TAG_BITS
        andi    t2, a1, WORD_TAG_BITS
        bnot    a0, integer, 1f
        seti    t1, 0
1:      bnot    a1, integer, 2f
        seti    t2, 0
2:      bne     t1, t2, .Lorder_decided
        beq     a0, a1, .Lorder_next    ; one of them was bound just now
        mov     t1, a0
        mov     t2, a1
        bnot    a0, compound, .Lorder_decided
        bis     a0, list, 3f
        ld      t1, [a0]
        ld      t2, [a1]
        bne     t1, t2, .Lorder_decided
        const   t0, FUNCTOR_STRING
        beq     t1, t0, order_strings
3:      bz      rest, 6f
        bnz     top, 5f
        addr    t0, SYSTEM_WALK_LOCK
4:      cas     t2, [t0], zero, t0
        bnz     t2, 4b
        ld      top, [zero + SYSTEM_RESERVE]
5:      ld      t0, [zero + SYSTEM_RESERVE_END]
        lea     top, [top + SAVED_SIZE]
        bbelow  t0, top, .Lorder_too_deep
        st      left, [top + SAVED_LEFT - SAVED_SIZE]
        st      right, [top + SAVED_RIGHT - SAVED_SIZE]
        st      rest, [top + SAVED_REST - SAVED_SIZE]
6:      lea     left, [a0 - 1]
        lea     right, [a1 - 1]
        seti    rest, 2
        bis     a0, list, .Lorder_argument
        mov     left, a0
        mov     right, a1
        arity   rest, t1
.Lorder_argument:
        lea     left, [left + 1]
        lea     right, [right + 1]
        ld      a0, [left]
        ld      a1, [right]
        addi    rest, rest, -1
        jmp     .Lorder_pair
.Lorder_next:
        bnz     rest, .Lorder_argument
        seti    a0, 0
        bz      top, .Lorder_found
        ld      t0, [zero + SYSTEM_RESERVE]
        beq     top, t0, .Lorder_found
        lea     top, [top - SAVED_SIZE]
        ld      left, [top + SAVED_LEFT]
        ld      right, [top + SAVED_RIGHT]
        ld      rest, [top + SAVED_REST]
        jmp     .Lorder_argument
.Lorder_decided:                        ; t1 and t2 differ
        seti    a0, -ONE_INTEGER
        blt     t1, t2, .Lorder_found
        seti    a0, ONE_INTEGER
.Lorder_found:
        seti    t0, 0
.Lorder_ends:
        bz      top, .Lback_returns
        st      zero, [zero + SYSTEM_WALK_LOCK]
        jr      back
.Lorder_too_deep:
        seti    a0, CAUSE_WALK_TOO_LONG
        jmp     goal_error

; order_strings: the part of probe_order for the strings in a0 and a1. The end of a string is less than any byte.
order_strings:
#define first   frames
#define second  cells
#define index   count
#define byte    a2
.macro byte_of vector
        mov     a0, \vector
        mov     a1, index
        call    probe_vector_element
        bis     t0, ref, .Lorder_ends
        bz      t0, .Lbyte\@
        seti    a0, -ONE_INTEGER
.Lbyte\@:
        need_value a0, .Lorder_ends
.endm
        ld      first, [a0 + 1]
        ld      second, [a1 + 1]
        need_value first, .Lorder_ends
        need_value second, .Lorder_ends
        seti    index, 0
1:      byte_of first
        mov     byte, a0
        byte_of second
        mov     t1, byte
        mov     t2, a0
        bne     t1, t2, .Lorder_decided
        addi    index, index, ONE_INTEGER
        bge     byte, zero, 1b
        jmp     .Lorder_next
#undef first
#undef second
#undef index
#undef byte
#undef left
#undef right
#undef rest
#undef top

; probe_hash: mixes the symbols of a term's arguments, and goes on in the last, for a limited number of steps.
; In: a0.  Out: a0.
probe_hash:
#define sum     s0
#define steps   s1
#define here    s2
#define rest    s3
        seti    sum, 0
        seti    steps, HASH_STEPS
        seti    rest, 0
1:      need_value a0
        mov     t1, a0
        bnot    a0, compound, 2f
        seti    t1, ONE_INTEGER
        bis     a0, list, 2f
        ld      t1, [a0]
2:      shl     t0, sum, 5
        add     sum, sum, t0
        shr     t0, t1, WORD_INTEGER_SHIFT
        add     sum, sum, t0
        bnz     rest, 3f
        bnot    a0, compound, 4f
        bz      steps, 4f
        addi    steps, steps, -1
        lea     here, [a0 - 1]
        seti    rest, 2
        bis     a0, list, 3f
        mov     here, a0
        arity   rest, t1
3:      lea     here, [here + 1]
        ld      a0, [here]
        addi    rest, rest, -1
        jmp     1b
4:      shl     a0, sum, WORD_INTEGER_SHIFT + 1
        shr     a0, a0, 1
        jmp     probe_holds
#undef sum
#undef steps
#undef here
#undef rest
