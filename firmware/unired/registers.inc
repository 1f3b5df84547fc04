; The registers of a UNIRED context, as the microcode and the compiled clauses use them.

#define zero    r0

; Arguments and results, and temporaries. Any routine may change these.
#define a0      r1
#define a1      r2
#define a2      r3
#define a3      r4
#define t0      r5
#define t1      r6
#define t2      r7
#define t3      r8

; The goal being reduced: its queue cell and its goalframe.
#define cell    r9
#define frame   r10

; The context's scratch words in LMEM. They start with the wait list: the variables that head matching found unbound.
; Those below `kept` hold up earlier clauses, those from there to `waits` the clause being tried. The mark bit of
; `waits` says that this clause waits, even if all its variables were on the list before.
#define scratch r11
#define waits   r12
#define kept    r13

; The space reserved for a clause's body, and the number of its goals.
#define heap    r14
#define frames  r15
#define cells   r16
#define count   r17

; Kept across calls within the microcode.
#define s0      r18
#define s1      r19
#define s2      r20
#define s3      r21

; A clause's variables. The microcode that clauses call leaves them alone.
#define x0      r22
#define x1      r23
#define x2      r24
#define x3      r25
#define x4      r26
#define x5      r27
#define x6      r28
#define x7      r29

; Return addresses: `call` writes link, and a routine that calls another keeps its own in back.
#define back    r30
#define link    r31

; result = the arity of a functor word.
.macro arity result, functor
        shr     \result, \functor, WORD_LOCATION_SHIFT
        andi    \result, \result, (1 << WORD_ARITY_BITS) - 1
.endm

; result = the address of the hash bucket for a word's location. Changes t0.
.macro bucket result, word
        addr    t0, BUCKETS - 1
        and     \result, \word, t0
        addr    t0, BUCKET_BASE
        add     \result, \result, t0
.endm
