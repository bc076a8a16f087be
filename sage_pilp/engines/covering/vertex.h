// The primal simplex method in floats, on a bounded polytope. It suggests and never decides.
//
// A polytope is a lower bound on each *side* of some linear forms: side 2r is form r, and
// side 2r + 1 is its negative.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace covering {

using Word = long long;

// A bound that never blocks.
constexpr double FAR = 1e30;
// A slope below this is rounding noise.
constexpr double NOISE = 1e-10;
// Added to each distance in the ratio test, so that of several blocking sides the steepest wins.
constexpr double CUSHION = 1e-12;
// A form that nears its bound more slowly than this has none.
constexpr double LEAST_RATE = 1e-21;

// Return whether a float is a number that can be converted to a word with room to spare.
inline bool fits_word(double x) { return std::fabs(x) < (double)(1LL << 59); }

inline int form_of(int side) { return side >> 1; }
inline int opposite(int side) { return side ^ 1; }
inline int sign_of(int side) { return side & 1 ? -1 : 1; }

// Linear forms in n variables, with integer entries.
struct Forms {
    int n = 0, count = 0;
    std::vector<Word> entries;

    const Word *operator[](int r) const { return &entries[r * n]; }
    Word at(int side, int j) const { return sign_of(side) * entries[form_of(side) * n + j]; }
};

// A vertex of the polytope, with its tableau.
class Vertex {
public:
    int n = 0, count = 0;
    // The n sides that are at their bounds. Along column j, side basis[j] grows by 1 and the others stay.
    std::vector<int> basis;
    // The pivots since the tableau was last built from the forms.
    int age = 0;
    // The determinant of the basis, but for its sign: the common denominator of the slopes.
    double determinant = 1;

    double value(int side) const { return sign_of(side) * values()[form_of(side)]; }
    double slope(int j, int side) const { return sign_of(side) * column(j)[form_of(side)]; }
    double bound(int side) const { return side & 1 ? -upper()[form_of(side)] : lower()[form_of(side)]; }
    const double *values() const { return column(n); }

    // Stand at the least corner of a parallelepiped, whose forms are the first n. They are
    // triangular: form j has a non-zero entry j, and none before it.
    template <class Entry>
    void start(int variables, int forms, const Entry *entries, const double *bounds) {
        n = variables, count = forms, age = 0, determinant = 1;
        data.assign((n + 4) * count, 0);
        basis.resize(n);
        std::fill_n(column(n + 1), count, -FAR);
        std::fill_n(column(n + 2), count, FAR);
        for (int j = 0; j < n; j++) {
            double *along = column(j);
            for (int r = 0; r < count; r++) along[r] = entries[r * n + j];
            for (int k = 0; k < j; k++) subtract(along, along[k], column(k));
            determinant *= std::fabs(along[j]);
            scale(along, 1 / along[j]);
            subtract(column(n), -bounds[2 * j], along);
            basis[j] = 2 * j;
            set_bound(2 * j, bounds[2 * j]);
            set_bound(2 * j + 1, bounds[2 * j + 1]);
        }
    }

    // Move to a vertex where a side is least. The slopes of the side are then its Farkas multipliers.
    void minimise(int side, Word &pivots) {
        // The limit ends a cycle, which floats cannot rule out.
        for (int limit = 20 * n + 20; limit; limit--) {
            int j = -1;
            double steepest = -NOISE;
            for (int k = 0; k < n; k++) {
                double s = slope(k, side);
                j = s < steepest ? k : j;
                steepest = std::min(steepest, s);
            }
            if (j < 0 || !walk(j)) return;
            pivots++;
        }
    }

    // Demand side >= least, and move to a vertex that meets it. Return whether there is one, within the tolerance.
    bool raise(int side, double least, double tolerance, Word &pivots) {
        if (least <= bound(side)) return true;
        if (value(side) < least) {
            // Climb, with the new bound as a ceiling. Once there, the ceiling becomes a floor.
            double ceiling = bound(opposite(side));
            set_bound(opposite(side), std::max(ceiling, -least));
            minimise(opposite(side), pivots);
            set_bound(opposite(side), ceiling);
            for (int j = 0; j < n; j++)
                if (basis[j] == opposite(side)) basis[j] = side, scale(column(j), -1);
        }
        set_bound(side, least);
        return value(side) >= least - tolerance;
    }

private:
    // The n columns, the values, the lower and the upper bounds, and scratch: each has an entry for every form.
    std::vector<double> data;

    double *column(int j) { return &data[j * count]; }
    const double *column(int j) const { return &data[j * count]; }
    const double *lower() const { return column(n + 1); }
    const double *upper() const { return column(n + 2); }

    void set_bound(int side, double least) { column(n + 1 + (side & 1))[form_of(side)] = sign_of(side) * least; }

    void subtract(double *__restrict from, double factor, const double *__restrict along) const {
        for (int r = 0; r < count; r++) from[r] -= factor * along[r];
    }

    void scale(double *entries, double factor) const {
        for (int r = 0; r < count; r++) entries[r] *= factor;
    }

    // For each form, its speed along a column over the room that it has. Without a branch, this is vectorised.
    void rate(double *__restrict rates, const double *__restrict along) const {
        const double *__restrict x = values(), *__restrict low = lower(), *__restrict high = upper();
        for (int r = 0, end = count; r < end; r++) {
            double above = high[r] - x[r], below = x[r] - low[r], speed = along[r];
            double room = speed > 0 ? above : below;
            rates[r] = (std::fabs(speed) - NOISE) / (std::fabs(room) + CUSHION);
        }
    }

    // Walk along column j to the next vertex. Return false if nothing blocks the way.
    bool walk(int j) {
        double *along = column(j), *rates = column(n + 3);
        rate(rates, along);
        int blocker = -1;
        double fastest = 0;
        for (int r = 0; r < count; r++) {
            blocker = rates[r] > fastest ? r : blocker;
            fastest = std::max(fastest, rates[r]);
        }
        if (fastest < LEAST_RATE) return false;
        double speed = std::fabs(along[blocker]);
        int side = 2 * blocker + (along[blocker] > 0);
        determinant = std::floor(determinant * speed + 0.5);
        scale(along, 1 / slope(j, side));
        subtract(column(n), value(side) - bound(side), along);
        for (int k = 0; k < n; k++) {
            double s = slope(k, side);
            if (k != j && s != 0) subtract(column(k), s, along);
        }
        basis[j] = side;
        age++;
        return true;
    }
};

}  // namespace covering
