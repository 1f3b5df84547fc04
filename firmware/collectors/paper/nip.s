; Section 8.4.

#include <collect.s>
