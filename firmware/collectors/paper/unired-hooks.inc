; A hook for the collectors that extend this one.

; In: end = a page's fill, t0 = its entry.  Out: end = the words from its start that compaction scans.  May change t0.
.macro page_extent end
.endm
