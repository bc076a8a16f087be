// Lists that behave as values and are copied only when a shared one is changed; and vectors of integers.
#pragma once

#include <string.h>

#include <new>

#include "integers.h"

namespace pilp {

// An item must survive being moved byte by byte. No index is checked.
template <class T> class List {
    struct Block {
        long references;
        int size, capacity;
        T *items() { return (T *)(this + 1); }
    };
    static const int SLACK = 4;
    Block *block;

    __attribute__((noinline)) static void destroy(Block *block) {
        for (int i = 0; i < block->size; i++) block->items()[i].~T();
        free(block);
    }
    __attribute__((noinline)) void move_to_own_block(int capacity) {
        Block *own = (Block *)allocate(sizeof(Block) + capacity * sizeof(T));
        *own = Block{1, size(), capacity};
        if (block && --block->references) {
            for (int i = 0; i < own->size; i++) new (own->items() + i) T(block->items()[i]);
        } else if (block) {
            memcpy((void *)own->items(), block->items(), own->size * sizeof(T));
            free(block);
        }
        block = own;
    }

  public:
    List() : block(nullptr) {}
    List(const List &other) : block(other.block) {
        if (block) block->references++;
    }
    List(List &&other) : block(other.block) { other.block = nullptr; }
    ~List() {
        if (block && !--block->references) destroy(block);
    }
    List &operator=(List other) {
        Block *old = block;
        block = other.block, other.block = old;
        return *this;
    }

    int size() const { return block ? block->size : 0; }
    const T *items() const { return block ? block->items() : nullptr; }
    const T &operator[](int i) const { return block->items()[i]; }

    // Return the items for changing, with room for so many.
    T *own(int capacity = 0) {
        if (!block || block->references > 1 || block->capacity < capacity)
            move_to_own_block((capacity > size() ? capacity + size() / 4 : size()) + SLACK);
        return block->items();
    }
    void set(int i, T item) { own()[i] = static_cast<T &&>(item); }
    void append(T item) {
        T *items = own(size() + 1);
        new (items + block->size++) T(static_cast<T &&>(item));
    }
    // Cut the list, or fill it up with zeros.
    void resize(int n) {
        T *items = own(n);
        while (block->size > n) items[--block->size].~T();
        for (int i = block->size; i < n; i++) new (items + i) T();
        block->size = n;
    }
    // Put so many zeros before item i.
    void open_gap(int i, int count) {
        T *items = own(size() + count);
        memmove((void *)(items + i + count), items + i, (block->size - i) * sizeof(T));
        for (int j = i; j < i + count; j++) new (items + j) T();
        block->size += count;
    }
    List slice(int start, int stop) const {
        List part;
        T *items = part.own(stop - start);
        for (int i = start; i < stop; i++) new (items + i - start) T((*this)[i]);
        part.block->size = stop - start;
        return part;
    }
};

typedef List<Z> Vec;
typedef List<Vec> Mat;

SLOW Vec zeros(int n) {
    Vec v;
    v.resize(n);
    return v;
}

SLOW Vec unit(int n, int j) {
    Vec v = zeros(n);
    v.set(j, Z(1));
    return v;
}

SLOW Mat identity(int n) {
    Mat rows;
    for (int j = 0; j < n; j++) rows.append(unit(n, j));
    return rows;
}

SLOW bool equal(const Vec &a, const Vec &b) {
    if (a.size() != b.size()) return false;
    for (int i = 0; i < a.size(); i++)
        if (a[i] != b[i]) return false;
    return true;
}

SLOW uint64_t fingerprint(const Vec &a) {
    const uint64_t ODD = 0x9e3779b97f4a7c15;
    uint64_t h = a.size();
    for (int i = 0; i < a.size(); i++) h = h * ODD + (a[i].small() ? a[i].word : a[i].pointer()->value.limbs[0]);
    return h;
}

// Return the scalar product of a with b[start:], over the shorter length.
SLOW Z dot(const Vec &a, const Vec &b, int start = 0) {
    int n = a.size() < b.size() - start ? a.size() : b.size() - start, i = 0;
    Wide total = 0;
    for (Wide next; i < n && small(a[i], b[start + i]); i++, total = next)
        if (__builtin_add_overflow(total, (Wide)a[i].word * b[start + i].word, &next)) break;
    if (i == n) return Z::from_wide(total);
    Long *result = new_long();
    gmp().add(&result->value, View(Z::from_wide(total)), View(Z()));
    for (; i < n; i++)
        if (a[i]) gmp().addmul(&result->value, View(a[i]), View(b[start + i]));
    return Z::from_long(result);
}

// Return the sum of the absolute values.
SLOW Z norm(const Vec &a) {
    Wide words = 0;
    Z longs;
    for (int i = 0, n = a.size(); i < n; i++) {
        if (LIKELY(a[i].small())) words += labs(a[i].word);
        else longs = by_gmp(a[i].sign() > 0 ? &Gmp::add : &Gmp::sub, longs, a[i]);
    }
    return longs + Z::from_wide(words);
}

// Return the gcd of the first n entries.
SLOW Z content(const Vec &a, int n) {
    Z g;
    for (int i = 0; i < n && g.word != 1; i++)
        if (a[i]) g = gcd(g, a[i]);
    return g;
}

// Divide by g, which must divide every entry.
SLOW void divide(Vec &a, const Z g) {
    if (g.word == 1) return;
    Z *x = a.own();
    for (int i = 0, n = a.size(); i < n; i++)
        if (x[i]) x[i] = exact_div(x[i], g);
}

SLOW Vec primitive(Vec a) {
    Z g = content(a, a.size());
    if (g) divide(a, g);
    return a;
}

SLOW Vec negated(Vec a) {
    Z *x = a.own();
    for (int i = 0, n = a.size(); i < n; i++) x[i] = -x[i];
    return a;
}

// Replace a by p a + q b. They have the same length.
SLOW void mix_into(const Z p, Vec &a, const Z q, const Vec b) {
    Z *x = a.own();
    const Z *y = b.items();
    for (int i = 0, n = a.size(); i < n; i++) x[i] = mixed(p, x[i], q, y[i]);
}

SLOW Vec mix(const Z &p, Vec a, const Z &q, const Vec &b) {
    mix_into(p, a, q, b);
    return a;
}

// Return the rows times v[start:].
SLOW Vec image(const Mat &rows, const Vec &v, int start = 0) {
    Vec result = zeros(rows.size());
    for (int i = 0; i < rows.size(); i++) result.set(i, dot(rows[i], v, start));
    return result;
}

// Return the sum of factors[i] rows[i], over the shorter length, for rows of one length.
SLOW Vec combination(const Vec &factors, const Mat &rows) {
    Vec total = zeros(rows[0].size());
    for (int i = 0; i < factors.size() && i < rows.size(); i++)
        if (factors[i]) mix_into(Z(1), total, factors[i], rows[i]);
    return total;
}

static inline bool all_small(const Vec &a) {
    for (int i = 0, n = a.size(); i < n; i++)
        if (!a[i].small()) return false;
    return true;
}

// Replace a by (p a + q b) / g, where g > 0 is the gcd of the first `head` entries of that sum, and must
// divide the others too. This is the inner step of a pivot. The sum often needs two words where the
// quotient needs one, so on words it is never stored.
SLOW void mix_and_reduce(const Z p, Vec &a, const Z q, const Vec b, int head) {
    if (small(p, q) && all_small(a) && all_small(b)) {
        Z *x = a.own();
        const Z *y = b.items();
        auto sum = [&](int i) { return (Wide)p.word * x[i].word + (Wide)q.word * y[i].word; };
        unsigned __int128 g = 0;
        for (int i = 0; i < head && g != 1; i++) {
            Wide entry = sum(i);
            unsigned __int128 size = entry < 0 ? -entry : entry;
            while (size && (g | size) >> 64) {
                unsigned __int128 rest = g % size;
                g = size, size = rest;
            }
            if (size) g = word_gcd(g, size);
        }
        bool word_divisor = fits(g);
        for (int i = 0, n = a.size(); i < n; i++) {
            Wide entry = sum(i);
            if (LIKELY(fits(entry) && word_divisor)) x[i].word = g == 1 ? (long)entry : (long)entry / (long)g;
            else x[i] = Z::from_wide(entry / (Wide)g);
        }
        return;
    }
    mix_into(p, a, q, b);
    divide(a, content(a, head));
}

}  // namespace pilp
