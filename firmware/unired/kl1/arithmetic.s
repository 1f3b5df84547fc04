; arithmetic_error: an operation that has no goal of its own ends the run. The report needs a goalframe and a variable
; for the result, and the scratch words hold both.
; In: a0 = the operator, a1 and a2 = the operands, a3 = the code that its goalframe would have named.
arithmetic_error:
        in      t1, PORT_SELF
        or      t1, t1, scratch
        st      a3, [t1 + FRAME_CODE]
        st      a0, [t1 + FRAME_ARGUMENTS]
        st      a1, [t1 + FRAME_ARGUMENTS + 1]
        st      a2, [t1 + FRAME_ARGUMENTS + 2]
        point   t0, [t1 + FRAME_ARGUMENTS + 4], TAG_REF
        st      t0, [t1 + FRAME_ARGUMENTS + 3]
        seti    t2, TAG_UNBOUND
        st      t2, [t0]
        ask     a0, SPARC_COMPUTE, a0, a1, a2
        shr     a0, a0, WORD_LOCATION_SHIFT
        point   t1, [t1], TAG_FRAME
        post    SPARC_ERROR, a0, t1
        next
