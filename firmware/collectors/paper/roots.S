/* mark_from_roots: gives UNIRED the queues' ends and the query's variables, each as a variable, and runs on into `await`. */
mark_from_roots:
        ld      [SELF], a0
        set     SYSTEM_ROOTS * ONE_WORD + TAG_REF, t0
        or      a0, t0, a0
        set     ROOTS, t1
1:      task    unired_mark_root, a0
        deccc   t1
        bne     1b
         add    a0, ONE_WORD, a0
