/* Whether this processor can run the build that uses AVX2 and fused multiplication. */

#include "loops.h"

#ifdef __x86_64__
#include <cpuid.h>

/* The bits with which the system says that it saves the 128-bit and 256-bit registers. */
static const unsigned SAVES_VECTORS = 0x6;

EXPORTED bool has_avx2(void)
{
    unsigned a, b, c, d;
    unsigned needed = bit_FMA | bit_AVX | bit_OSXSAVE;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & needed) != needed)
        return false;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & SAVES_VECTORS) != SAVES_VECTORS)
        return false;
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_AVX2);
}
#else
EXPORTED bool has_avx2(void)
{
    return false;
}
#endif
