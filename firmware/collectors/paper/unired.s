; Sections 8.1 to 8.3. A collector that extends this one may have its own mark.s or compact.s.

#include <mark.s>
#include <compact.s>
