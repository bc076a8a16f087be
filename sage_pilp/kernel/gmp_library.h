// GMP's integers, from the copy of the library that gmpy2 has loaded.
//
// Every Sage has gmpy2, but the wheels bring no library to link against: each bundles its own under
// another name. So the few functions that we need are looked up at run time. Their names, and the
// layout of an mpz_t, are part of GMP's stable binary interface.
#pragma once

#include <Python.h>
#include <dlfcn.h>
#include <stdint.h>

#if !defined(__SIZEOF_INT128__) || __SIZEOF_LONG__ != 8 || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the compiled core needs a little-endian machine with 64-bit words"
#endif

namespace pilp {

struct Mpz {
    int allocated;
    int size;  // The number of limbs, with the sign of the integer.
    uint64_t *limbs;
};

typedef void (*GmpBinary)(Mpz *, const Mpz *, const Mpz *);
typedef void (*GmpShift)(Mpz *, const Mpz *, unsigned long);

struct Gmp {
    bool loaded;
    void (*init)(Mpz *);
    void (*clear)(Mpz *);
    void *(*realloc)(Mpz *, long);
    int (*cmp)(const Mpz *, const Mpz *);
    int (*invert)(Mpz *, const Mpz *, const Mpz *);
    GmpBinary add, sub, mul, addmul, divexact, fdiv_q, fdiv_r, gcd;
    GmpShift mul_2exp, fdiv_q_2exp;
};

static Gmp gmp_functions;

// Return whether GMP was found. The module gmpy2 must have been imported.
__attribute__((noinline, unused)) static bool load_gmp() {
    PyObject *module = PyDict_GetItemString(PyImport_GetModuleDict(), "gmpy2.gmpy2");
    PyObject *name = module ? PyDict_GetItemString(PyModule_GetDict(module), "__file__") : NULL;
    PyObject *path = name ? PyUnicode_EncodeFSDefault(name) : NULL;
    void *library = path ? dlopen(PyBytes_AS_STRING(path), RTLD_LAZY | RTLD_NOLOAD) : NULL;
    Py_XDECREF(path);
    const int *limb_bits = library ? (const int *)dlsym(library, "__gmp_bits_per_limb") : NULL;
    if (!limb_bits || *limb_bits != 64) return false;
    Gmp &g = gmp_functions;
#define FIND(function) (g.function = (decltype(g.function))dlsym(library, "__gmpz_" #function))
    return g.loaded = FIND(init) && FIND(clear) && FIND(realloc) && FIND(cmp) && FIND(add) && FIND(sub) && FIND(mul) &&
                      FIND(addmul) && FIND(divexact) && FIND(fdiv_q) && FIND(fdiv_r) && FIND(gcd) && FIND(mul_2exp) &&
                      FIND(fdiv_q_2exp) && FIND(invert);
#undef FIND
}

// No compiled module runs unless _integers.pyx has found GMP, so each of the others finds it too.
static inline const Gmp &gmp() {
    if (!gmp_functions.loaded && !load_gmp()) Py_FatalError("sage_pilp: gmpy2 has been unloaded");
    return gmp_functions;
}

}  // namespace pilp
