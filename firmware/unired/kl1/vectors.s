; The probes of vectors. A short vector is one node, '{}'(E1, ...). A longer one is '$vector'(Length, Root), above a
; tree of nodes with 16 arguments each. An update copies only the nodes on the way to its element.

        .equ    DIGIT_BITS, 4
        .equ    DIGIT_MASK, (1 << DIGIT_BITS) - 1

#define path    a3

; t1 = the length of the vector in a0, as an integer. If it is a single node, goes to `flat`. Changes t0, t2.
.macro open_vector flat
        bnot    a0, struct, probe_fails
        ld      t2, [a0]
        shr     t1, t2, WORD_LOCATION_SHIFT - WORD_INTEGER_SHIFT
        shl     t1, t1, 32 - WORD_ARITY_BITS - WORD_INTEGER_SHIFT
        shr     t1, t1, 32 - WORD_ARITY_BITS
        shl     t1, t1, WORD_INTEGER_SHIFT
        if_named t2, NAME_NODE, \flat
        const   t0, FUNCTOR_TREE
        bne     t2, t0, probe_fails
        ld      t1, [a0 + 1]
        need_value t1
        bnot    t1, integer, probe_fails
.endm

; Fails unless a1 is an index below the length in t1.
.macro check_index
        bnot    a1, integer, probe_fails
        blt     a1, zero, probe_fails
        bge     a1, t1, probe_fails
.endm

; path = the way from a tree's top to the element a1, one digit for each structure. The first step is the lowest
; digit, and above the last is a 1. Changes a1, t0, t1.
.macro find_path
        addi    t1, t1, -ONE_INTEGER
        seti    path, 1
        shr     t1, t1, WORD_INTEGER_SHIFT
.Ldigit\@:
        shr     a1, a1, DIGIT_BITS      ; the first time, that removes the tag
        shl     path, path, DIGIT_BITS
        andi    t0, a1, DIGIT_MASK
        shr     t1, t1, DIGIT_BITS
        or      path, path, t0
        bnz     t1, .Ldigit\@
        shl     path, path, DIGIT_BITS
        ori     path, path, 1
.endm

; Takes a digit off the path. `offset` = that many words, and t1 = the arity of the node, which must have that argument.
.macro take_step node, offset, waits, fails
        need_value \node, \waits
        bnot    \node, struct, \fails
        ld      t1, [\node]
        andi    \offset, path, DIGIT_MASK
        arity   t1, t1
        bge     \offset, t1, \fails
        shl     \offset, \offset, WORD_LOCATION_SHIFT
        shr     path, path, DIGIT_BITS
.endm

; probe_vector: In: a0 = a vector.  Out: a0 = its length.  Changes only t0 to t2 besides.
probe_vector:
        open_vector 1f
1:      mov     a0, t1
        seti    t0, 0
        ret

; probe_vector_element: In: a0 = a vector, a1 = an index.  Out: a0 = that element.  Changes only a1, a3, t0 to t3 besides.
probe_vector_element:
        open_vector 2f
        check_index
        find_path
        seti    t3, 1
1:      take_step a0, t2, .Lprobe_returns, probe_fails
        add     a0, a0, t2
        ld      a0, [a0 + 1]
        bne     path, t3, 1b
        seti    t0, 0
        ret
2:      check_index
        shl     a1, a1, WORD_LOCATION_SHIFT - WORD_INTEGER_SHIFT
        add     a0, a0, a1
        ld      a0, [a0 + 1]
        ret                             ; open_vector has left t0 = 0

; probe_set_vector_element: In: a0 = a vector, a1 = an index, a2 = any term.  Out: a0 = a vector with a2 there.
probe_set_vector_element:
#define node    s0
#define offset  s1
#define above   s2                      /* one word before the cell that is to point at the next copy */
#define result  s3
        open_vector 2f
        check_index
        find_path
        mov     back, link
        mov     node, a0
        seti    above, 0
1:      take_step node, offset, .Lback_returns, .Lback_fails
        addi    a0, t1, 1
        call    copy_object
        bz      above, 3f
        st      heap, [above + 1]
.Lnext_node:
        add     above, heap, offset
        ld      node, [above + 1]
        addi    t0, path, -1
        bnz     t0, 1b
        st      a2, [above + 1]
        mov     a0, result
        jr      back
3:      mov     result, heap
        jmp     .Lnext_node
2:      check_index
        mov     back, link
        mov     node, a0
        shl     offset, a1, WORD_LOCATION_SHIFT - WORD_INTEGER_SHIFT
        shr     a0, t1, WORD_INTEGER_SHIFT
        addi    a0, a0, 1
        call    copy_object
        add     t0, heap, offset
        st      a2, [t0 + 1]
        mov     a0, heap
        jmp     .Lback_holds
#undef node
#undef offset
#undef above
#undef result
#undef path
