; An extension that PIE64 did not have: reactive proxies, which take the load off an IU whose data many others read.
;
; An owner notes who last read each of its lines, and tells the next reader. If that was another IU, the reader takes
; this owner for one that shares, and from then on first asks the line's proxy: an IU that the line's address picks.
; If the proxy lacks the word, the reader fetches the line from its owner and leaves a copy with the proxy.
; Both tables are only hints.

#define owner   t3
#define proxy   t4

; Branches if the owner of the word at a0 shares.  Out: owner = its place in the table, proxy = 0 unless it shares.
.macro if_shared target
        shr     owner, a0, WORD_IU_SHIFT
        shl     owner, owner, WORD_LOCATION_SHIFT
        ld      proxy, [owner + SHARING_OWNERS]
        bnz     proxy, \target
.endm

; Sends the pointer in a0, with this IU's number in place of its owner's. Changes t0, t1.
.macro send_as_reader
        addr    t0, WORD_ADDRESS_MASK
        and     t0, t0, a0
        in      t1, PORT_SELF
        or      t0, t0, t1
        send    t0
.endm

; The slave's end, for the pointer in a0: answers with the last such pointer into that line. Changes t0, t1.
.macro send_last_reader
        shr     t0, a0, LINE_BITS
        andi    t0, t0, (READERS - 1) << WORD_LOCATION_SHIFT
        ld      t1, [t0 + LAST_READERS]
        send    t1
        st      a0, [t0 + LAST_READERS]
.endm

; Takes that answer, gives up the circuit, and notes whether the owner shares. Changes t0 to t2.
.macro note_sharing
        hang_up t1
        xor     t0, t1, a0
        shl     t0, t0, 32 - WORD_IU_SHIFT
        shr     t0, t0, 32 - WORD_ADDRESS_BITS + LINE_BITS
        seti    t2, 0
        bnz     t0, .Lnoted\@           ; that was another line
        in      t0, PORT_SELF
        xor     t0, t0, t1
        shr     t2, t0, WORD_IU_SHIFT
.Lnoted\@:
        st      t2, [owner + SHARING_OWNERS]
.endm

; Fetches the line of the word at a0 from its proxy, or branches.  Out: proxy, a1 = the word.  Changes t0.
.macro ask_proxy lacking
        shr     t0, a0, WORD_LOCATION_SHIFT + LINE_BITS
        shr     proxy, owner, WORD_LOCATION_SHIFT - 3
        add     proxy, proxy, t0
        andi    proxy, proxy, PROXIES - 1
        shl     proxy, proxy, WORD_IU_SHIFT
        ori     proxy, proxy, TAG_LINK
        connect proxy
        start   slave_relay
        send    a0
        recv    a1
        bnot    a1, unbound, .Lheld\@
        release
        jmp     \lacking
.Lheld\@:
.endm

; fetch_shared: the rest of fetch, for an owner that shares.
fetch_shared:
        ask_proxy fetch_from_owner
        reply   a1
        each_word fill, a0
        release
        next

; fetch_shared_variable: the same for fetch_variable.
fetch_shared_variable:
        ask_proxy 1f
        each_word fill, a0
        release
        jmp     .Lvariable_holds
1:      connect a0
        start   slave_fetch
        send_as_reader
        recv    a1
        each_word fill, a0
        note_sharing
        bis     a1, open, .Lreply_unbound
        bis     a1, ref, .Lvariable_holds
        reply   a1

; leave_copy: In: a0 = a pointer into a line that has just been fetched; proxy.
leave_copy:
        connect proxy
        start   slave_take_copy
        send    a0
        each_word relay, a0
        hang_up t0
        next

slave_relay:
        recv    a0
        probe   a1, a0
        send    a1
        bis     a1, unbound, idle
        each_word relay, a0
        next

slave_take_copy:
        recv    a0
        each_word fill, a0
        send    zero
        next
