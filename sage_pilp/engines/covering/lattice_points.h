// The lattice points z that were met so far, an index of their images A z, and a way to find more.
// Each point that comes out does satisfy A z <= levels; but floats may overlook one.
#pragma once

#include <set>

#include "vertex.h"

namespace covering {

// Points with a larger coordinate are left out, so that no image can overflow.
constexpr double LARGEST_COORDINATE = 1 << 20;
// No single effort takes more pivots, so that the clock is looked at often.
constexpr Word MOST_PIVOTS = 50000;

class LatticePoints {
public:
    int n = 0, m = 0;
    Word pivots = 0;

    int size() const { return known.size(); }
    const Word *point(int k) const { return &points[k * n]; }
    const Word *image(int k) const { return &images[k * m]; }

    // Row i of A is side sides[i] of the forms. Its values at the useful points are within reach[i] of 0.
    void start(const Forms &forms, const std::vector<int> &sides, const std::vector<Word> &reach) {
        n = forms.n, m = sides.size();
        all.n = n, all.count = n + forms.count;
        all.entries.assign(n * n, 0);
        for (int j = 0; j < n; j++) all.entries[j * n + j] = 1;
        all.entries.insert(all.entries.end(), forms.entries.begin(), forms.entries.end());
        for (int i = 0; i < m; i++) {
            rows.push_back(2 * n + sides[i]);
            int shift = 0;
            while (reach[i] >> shift >= BUCKETS / 2) shift++;
            shifts.push_back(shift);
        }
        index.resize(m * BUCKETS);
        sections.resize(n + 1);
        z.resize(n);
    }

    // List the known points with A z <= levels.
    void known_within(const Word *levels, std::vector<int> &found) {
        found.clear();
        int words = index[0].size();
        sieve.assign(words, ~0ULL);
        alive.clear();
        // A few rows, spread over the matrix, go through all words. Then most words are zero.
        int stride = m / FIRST_ROWS + 1;
        for (int i = 0; i < m; i += stride) {
            const uint64_t *below = index[i * BUCKETS + bucket(i, levels[i])].data();
            for (int w = 0; w < words; w++) sieve[w] &= below[w];
        }
        for (int w = 0; w < words; w++)
            if (sieve[w]) alive.push_back(w);
        for (int i = m - 1; i >= 0 && !alive.empty(); i--) {
            const uint64_t *below = index[i * BUCKETS + bucket(i, levels[i])].data();
            int kept = 0;
            for (int w : alive) alive[kept] = w, kept += (sieve[w] &= below[w]) != 0;
            alive.resize(kept);
        }
        for (int w : alive)
            for (uint64_t bits = sieve[w]; bits; bits &= bits - 1) {
                int k = 64 * w + __builtin_ctzll(bits);
                if (is_within(image(k), levels)) found.push_back(k);
            }
    }

    // Look for points with A z <= levels, from the middle outwards, until `most` are met or the pivots run out.
    void discover(const Word *levels, int most) {
        std::vector<double> box(2 * n, -LARGEST_COORDINATE);
        sections[0].start(n, all.count, all.entries.data(), box.data());
        for (int i = 0; i < m; i++)
            if (!sections[0].raise(opposite(rows[i]), -(levels[i] + MARGIN), MARGIN, pivots)) return;
        wanted = most, last_pivot = pivots + MOST_PIVOTS;
        slice(0, levels);
    }

    // Keep a point, whose coordinates are at most LARGEST_COORDINATE.
    void add(const std::vector<Word> &coordinates) {
        int k = size();
        if (!known.insert(coordinates).second) return;
        points.insert(points.end(), coordinates.begin(), coordinates.end());
        if (k % 64 == 0)
            for (auto &bits : index) bits.push_back(0);
        for (int i = 0; i < m; i++) {
            images.push_back(row_at(i, coordinates));
            for (int b = bucket(i, images.back()); b < BUCKETS; b++) index[i * BUCKETS + b].back() |= 1ULL << k % 64;
        }
    }

private:
    static constexpr int BUCKETS = 64, FIRST_ROWS = 12;
    // The rows are integral, so they may be relaxed by this much. Then a point on a facet is not lost to rounding.
    static constexpr double MARGIN = 1.0 / 256;

    // The coordinates, then the forms of the body.
    Forms all;
    std::vector<int> rows, shifts, alive;
    std::set<std::vector<Word>> known;
    std::vector<Word> points, images, z;
    // Bit k of index[i * BUCKETS + b] says that row i of point k is in bucket b or a lower one.
    std::vector<std::vector<uint64_t>> index;
    std::vector<uint64_t> sieve;
    // sections[d] has the last d coordinates fixed.
    std::vector<Vertex> sections;
    int wanted = 0;
    Word last_pivot = 0;

    int bucket(int i, Word level) const {
        return std::min<Word>(std::max<Word>((level >> shifts[i]) + BUCKETS / 2, 0), BUCKETS - 1);
    }

    bool is_within(const Word *values, const Word *levels) const {
        for (int i = 0; i < m; i++)
            if (values[i] > levels[i]) return false;
        return true;
    }

    Word row_at(int i, const std::vector<Word> &coordinates) const {
        Word sum = 0;
        for (int j = 0; j < n; j++) sum += all.at(rows[i], j) * coordinates[j];
        return sum;
    }

    void slice(int fixed, const Word *levels) {
        if (fixed == n) {
            for (int i = 0; i < m; i++)
                if (row_at(i, z) > levels[i]) return;
            add(z);
            wanted--;
            return;
        }
        int j = n - 1 - fixed;
        Vertex &here = sections[fixed], &next = sections[fixed + 1];
        here.minimise(2 * j, pivots);
        double low = here.value(2 * j);
        here.minimise(2 * j + 1, pivots);
        double high = here.value(2 * j);
        if (!(low >= -LARGEST_COORDINATE && high <= LARGEST_COORDINATE)) return;
        Word first = std::ceil(low), last = std::floor(high), middle = (first + last) >> 1;
        for (Word step = 0; step <= last - first && wanted > 0 && pivots++ < last_pivot; step++) {
            z[j] = step % 2 ? middle + (step + 1) / 2 : middle - step / 2;
            if (j) {
                next = here;
                if (!next.raise(2 * j + 1, -z[j], MARGIN, pivots) || !next.raise(2 * j, z[j], MARGIN, pivots)) continue;
            }
            slice(fixed + 1, levels);
        }
    }
};

}  // namespace covering
