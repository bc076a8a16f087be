// Lower bounds on a side over a cell, in exact integers, from multipliers that floats suggest.
// Nothing here trusts the vertex: a wrong one gives a weaker bound, or none.
//
// No sum overflows. With at most 32 variables, entries below 2^24, multipliers below 2^59, and
// bounds and the radius below 2^61, each stays below 2^126. ``body.py`` checks the data, ``Cover`` the
// bounds that it makes, and this file the multipliers.
#pragma once

#include "vertex.h"

namespace covering {

using Wide = __int128;

// A side without a bound.
constexpr Word UNBOUNDED = -(1LL << 62);
constexpr int MOST_VARIABLES = 32;
// Multipliers that are not recognised as fractions are rounded to multiples of 1 / PRECISION.
constexpr Word PRECISION = 1LL << 40;
constexpr Word LARGEST_RESIDUAL = 1LL << 56;

// weight * (some side) = the sum of multipliers[k] * sides[k], but for a residual form.
struct Combination {
    int size = 0, sides[MOST_VARIABLES];
    Word weight = 1, multipliers[MOST_VARIABLES];
    // The sum of the absolute entries of the residual form.
    Word residual = 0;

    // Round the slopes of a side, times the weight. Return false if a number is too large.
    bool guess(const Forms &forms, const Vertex &vertex, int side, double times) {
        if (!(times >= 1 && fits_word(times))) return false;
        weight = times, size = 0, residual = 0;
        for (int j = 0; j < forms.n; j++) {
            double y = vertex.slope(j, side) * times + 0.5;
            if (!fits_word(y)) return false;
            if (y >= 1) sides[size] = vertex.basis[j], multipliers[size++] = y;
        }
        Word signed_multipliers[MOST_VARIABLES];
        const Word *rows[MOST_VARIABLES];
        for (int k = 0; k < size; k++)
            signed_multipliers[k] = sign_of(sides[k]) * multipliers[k], rows[k] = forms[form_of(sides[k])];
        for (int j = 0; j < forms.n; j++) {
            Wide rest = (Wide)weight * forms.at(side, j);
            for (int k = 0; k < size; k++) rest -= (Wide)signed_multipliers[k] * rows[k][j];
            if (rest >= LARGEST_RESIDUAL || rest <= -LARGEST_RESIDUAL) return false;
            residual += std::abs((Word)rest);
        }
        return true;
    }

    // Give a lower bound on weight * side, where the bounds hold and no coordinate exceeds `radius` in size.
    bool least(const Word *bounds, Word radius, Wide &result) const {
        result = -(Wide)residual * radius;
        for (int k = 0; k < size; k++) {
            if (bounds[sides[k]] == UNBOUNDED) return false;
            result += (Wide)multipliers[k] * bounds[sides[k]];
        }
        return true;
    }
};

}  // namespace covering
