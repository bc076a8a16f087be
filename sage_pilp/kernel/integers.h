// Z, an exact integer in one machine word, which passes to GMP and back by itself.
//
// A value below 2^62 in size is the word itself. So a sum of two such words fits in 64 bits, and a
// sum of two products in 128: each result is computed in full, and only then is its size tested.
// Any other value is a pointer to a shared GMP integer. A value that fits a word is always held as
// one. The counts of references rely on Python's global lock.
#pragma once

#include <stdlib.h>

#include "gmp_library.h"

#define QUICK static inline __attribute__((always_inline))
#define SLOW __attribute__((noinline, unused)) static
#define LIKELY(condition) __builtin_expect(!!(condition), 1)

namespace pilp {

typedef __int128 Wide;
const long WORD_LIMIT = 1L << 62;

QUICK bool fits(Wide x) { return (unsigned __int128)x + (WORD_LIMIT - 1) < 2 * (unsigned long)WORD_LIMIT - 1; }

// Like GMP, we cannot go on without memory.
QUICK void *allocate(size_t bytes) {
    void *memory = malloc(bytes);
    if (!memory) Py_FatalError("sage_pilp: out of memory");
    return memory;
}

struct Long {
    union {
        long references;
        Long *next_spare;
    };
    Mpz value;
};

// Short integers are kept for reuse, with their limbs: that saves two allocations for each result.
const int MOST_SPARES = 4096, MOST_SPARE_LIMBS = 128;
static Long *spares;
static int spare_count;

QUICK Long *new_long() {
    Long *x = spares;
    if (x) {
        spares = x->next_spare, spare_count--;
    } else {
        x = (Long *)allocate(sizeof(Long));
        gmp().init(&x->value);
    }
    x->references = 1;
    return x;
}

SLOW void release(Long *x) {
    if (--x->references) return;
    if (spare_count < MOST_SPARES && x->value.allocated <= MOST_SPARE_LIMBS) {
        x->next_spare = spares, spares = x, spare_count++;
    } else {
        gmp().clear(&x->value);
        free(x);
    }
}

struct Z {
    long word;

    Z() : word(0) {}
    Z(long x) : word(LIKELY(fits(x)) ? x : word_of(x)) {}
    Z(const Z &x) : word(x.word) {
        if (!LIKELY(small())) pointer()->references++;
    }
    Z(Z &&x) : word(x.word) { x.word = 0; }
    ~Z() {
        if (!LIKELY(small())) release(pointer());
    }
    Z &operator=(Z x) {
        long old = word;
        word = x.word, x.word = old;
        return *this;
    }

    static Z from_word(long word) {
        Z x;
        x.word = word;
        return x;
    }
    static Z from_wide(Wide x) { return from_word(LIKELY(fits(x)) ? (long)x : word_of(x)); }
    // Take over a new GMP integer of any size.
    static Z from_long(Long *x) {
        int size = x->value.size;
        if (size > 1 || size < -1 || (size && x->value.limbs[0] >= (uint64_t)WORD_LIMIT)) return from_word(tagged(x));
        long word = size ? size * (long)x->value.limbs[0] : 0;
        release(x);
        return from_word(word);
    }

    bool small() const { return word < WORD_LIMIT; }
    Long *pointer() const { return (Long *)((uint64_t)word << 2); }
    explicit operator bool() const { return word; }
    int sign() const { return LIKELY(small()) ? (word > 0) - (word < 0) : pointer()->value.size > 0 ? 1 : -1; }

  private:
    static long tagged(Long *x) { return (long)((uint64_t)x >> 2) | WORD_LIMIT; }
    __attribute__((noinline)) static long word_of(Wide x) {
        Long *result = new_long();
        Mpz &value = result->value;
        unsigned __int128 size = x < 0 ? -(unsigned __int128)x : x;
        if (value.allocated < 2) gmp().realloc(&value, 2);
        value.limbs[0] = size, value.limbs[1] = size >> 64;
        value.size = (value.limbs[1] ? 2 : 1) * (x < 0 ? -1 : 1);
        return tagged(result);
    }
};

// A Z as GMP reads it, for as long as that Z lives.
struct View {
    uint64_t limb;
    Mpz value;

    View(const Z &x) : limb(labs(x.word)), value(x.small() ? Mpz{0, x.sign(), &limb} : x.pointer()->value) {}
    View(const View &) = delete;
    operator const Mpz *() const { return &value; }
};

QUICK bool small(const Z &a, const Z &b) { return LIKELY(a.small() && b.small()); }

SLOW Z by_gmp(GmpBinary Gmp::*operation, const Z &a, const Z &b) {
    Long *result = new_long();
    (gmp().*operation)(&result->value, View(a), View(b));
    return Z::from_long(result);
}

SLOW int compare_long(const Z &a, const Z &b) {
    int order = gmp().cmp(View(a), View(b));
    return (order > 0) - (order < 0);
}

// Return the sign of a - b.
QUICK int compare(const Z &a, const Z &b) {
    return small(a, b) ? (a.word > b.word) - (a.word < b.word) : compare_long(a, b);
}

QUICK Z operator+(const Z &a, const Z &b) { return small(a, b) ? Z(a.word + b.word) : by_gmp(&Gmp::add, a, b); }
QUICK Z operator-(const Z &a, const Z &b) { return small(a, b) ? Z(a.word - b.word) : by_gmp(&Gmp::sub, a, b); }
QUICK Z operator-(const Z &a) { return LIKELY(a.small()) ? Z::from_word(-a.word) : by_gmp(&Gmp::sub, Z(), a); }
QUICK Z operator*(const Z &a, const Z &b) {
    return small(a, b) ? Z::from_wide((Wide)a.word * b.word) : by_gmp(&Gmp::mul, a, b);
}
QUICK bool operator==(const Z &a, const Z &b) {
    return a.word == b.word || (!a.small() && !b.small() && !compare_long(a, b));
}
QUICK bool operator!=(const Z &a, const Z &b) { return !(a == b); }
QUICK bool operator<(const Z &a, const Z &b) { return compare(a, b) < 0; }
QUICK bool operator<=(const Z &a, const Z &b) { return compare(a, b) <= 0; }
QUICK bool operator>(const Z &a, const Z &b) { return compare(a, b) > 0; }
QUICK bool operator>=(const Z &a, const Z &b) { return compare(a, b) >= 0; }

// Return a if sign >= 0, else -a.
QUICK Z signed_as(int sign, const Z &a) { return sign < 0 ? -a : a; }
QUICK Z absolute(const Z &a) { return signed_as(a.sign(), a); }

// The divisions round as Python's do. No divisor may be zero.
static inline Z floor_div(const Z &a, const Z &b) {
    if (b.word == 1) return a;
    if (!small(a, b)) return by_gmp(&Gmp::fdiv_q, a, b);
    return Z::from_word(a.word / b.word - (a.word % b.word && (a.word ^ b.word) < 0));
}
static inline Z ceil_div(const Z &a, const Z &b) { return -floor_div(-a, b); }
static inline Z floor_mod(const Z &a, const Z &b) {
    if (!small(a, b)) return by_gmp(&Gmp::fdiv_r, a, b);
    long rest = a.word % b.word;
    return Z::from_word(rest && (rest ^ b.word) < 0 ? rest + b.word : rest);
}
// Here b must divide a.
static inline Z exact_div(const Z &a, const Z &b) {
    return small(a, b) ? Z::from_word(a.word / b.word) : by_gmp(&Gmp::divexact, a, b);
}

// One step of Euclid's algorithm, which often ends it, and then Stein's.
static inline uint64_t word_gcd(uint64_t a, uint64_t b) {
    if (!a || !b) return a | b;
    if (a == 1 || b == 1) return 1;
    a > b ? a %= b : b %= a;
    if (!a || !b) return a | b;
    int twos = __builtin_ctzl(a | b);
    a >>= __builtin_ctzl(a);
    do {
        b >>= __builtin_ctzl(b);
        uint64_t least = a < b ? a : b;
        b = (a < b ? b : a) - least, a = least;
    } while (b);
    return a << twos;
}
static inline Z gcd(const Z &a, const Z &b) {
    return small(a, b) ? Z::from_word(word_gcd(labs(a.word), labs(b.word))) : by_gmp(&Gmp::gcd, a, b);
}

// Return the x in [0, modulus) with a x = 1 modulo it. There must be one.
SLOW Z inverse_mod(const Z &a, const Z &modulus) {
    if (modulus.word == 1) return Z();
    Long *result = new_long();
    gmp().invert(&result->value, View(a), View(modulus));
    return Z::from_long(result);
}

// Return a times 2^bits, rounded down if bits is negative.
SLOW Z shifted(const Z &a, long bits) {
    if (a.small() && labs(bits) < 64) return Z::from_wide(bits < 0 ? a.word >> -bits : a.word * ((Wide)1 << bits));
    Long *result = new_long();
    (bits < 0 ? gmp().fdiv_q_2exp : gmp().mul_2exp)(&result->value, View(a), labs(bits));
    return Z::from_long(result);
}

static inline long bit_length(const Z &a) {
    View view(a);
    long limbs = abs(view.value.size);
    return limbs ? 64 * limbs - __builtin_clzl(view.value.limbs[limbs - 1]) : 0;
}

SLOW Z mixed_long(const Z &a, const Z &x, const Z &b, const Z &y) {
    Long *result = new_long();
    gmp().mul(&result->value, View(a), View(x));
    gmp().addmul(&result->value, View(b), View(y));
    return Z::from_long(result);
}

// Return a x + b y.
QUICK Z mixed(const Z &a, const Z &x, const Z &b, const Z &y) {
    if (small(a, x) && small(b, y)) return Z::from_wide((Wide)a.word * x.word + (Wide)b.word * y.word);
    return mixed_long(a, x, b, y);
}

// A product of non-zero integers of i and j bits has i + j or i + j - 1 bits, which settles most comparisons.
SLOW int compare_long_products(const Z &a, const Z &x, const Z &b, const Z &y) {
    int left = a.sign() * x.sign(), right = b.sign() * y.sign();
    if (left != right || !left) return (left > right) - (left < right);
    long longer = bit_length(a) + bit_length(x) - bit_length(b) - bit_length(y);
    if (labs(longer) > 1) return longer > 0 ? left : -left;
    return compare(a * x, b * y);
}

// Return the sign of a x - b y.
QUICK int compare_products(const Z &a, const Z &x, const Z &b, const Z &y) {
    if (!(small(a, x) && small(b, y))) return compare_long_products(a, x, b, y);
    Wide left = (Wide)a.word * x.word, right = (Wide)b.word * y.word;
    return (left > right) - (left < right);
}

SLOW PyObject *python_from_long(const Mpz &value) {
    PyObject *size = _PyLong_FromByteArray((unsigned char *)value.limbs, 8L * abs(value.size), 1, 0);
    if (!size || value.size > 0) return size;
    PyObject *negative = PyNumber_Negative(size);
    Py_DECREF(size);
    return negative;
}

QUICK PyObject *to_python(const Z &a) {
    return LIKELY(a.small()) ? PyLong_FromLong(a.word) : python_from_long(a.pointer()->value);
}

SLOW int long_from_python(PyObject *number, int sign, Z &target) {
    PyObject *integer = PyNumber_Index(number), *size = integer ? PyNumber_Absolute(integer) : NULL;
    Py_XDECREF(integer);
    if (!size) return -1;
    long limbs = (_PyLong_NumBits(size) + 63) / 64;
    Long *result = new_long();
    if (result->value.allocated < limbs) gmp().realloc(&result->value, limbs);
    unsigned char *bytes = (unsigned char *)result->value.limbs;
#if PY_VERSION_HEX < 0x030d0000
    int status = _PyLong_AsByteArray((PyLongObject *)size, bytes, 8 * limbs, 1, 0);
#else
    int status = _PyLong_AsByteArray((PyLongObject *)size, bytes, 8 * limbs, 1, 0, 1);
#endif
    Py_DECREF(size);
    result->value.size = sign * limbs;
    target = Z::from_long(result);
    return status;
}

// Read anything that Python takes for an integer. Return -1, with an exception set, if it is none.
static inline int read_integer(PyObject *number, Z &target) {
    int overflow;
    long word = PyLong_AsLongAndOverflow(number, &overflow);
    if (overflow) return long_from_python(number, overflow, target);
    target = Z(word);
    return word == -1 && PyErr_Occurred() ? -1 : 0;
}

}  // namespace pilp
