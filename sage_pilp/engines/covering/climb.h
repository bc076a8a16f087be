// Grow a lattice-free body and move it, to a local maximum of its size. It suggests and never decides.
//
// The body at (u, size) is A z < room + A u + size * growth. A *fence* is an integer vector h such
// that no lattice point has A z < h. Each point that gets into the body lowers one entry of the
// fence, which keeps it out, and a linear program finds the largest body behind the fence.
#pragma once

#include "lattice_points.h"

namespace covering {

class Climber {
public:
    // For each row. A size of 1 is large, and a fence starts `leeway` beyond the body.
    std::vector<double> room, growth, leeway;
    // Where the body is, and after a climb its size and its fence.
    std::vector<double> place;
    double size = 0;
    std::vector<Word> fence;
    Word pivots = 0;

    // The forms of the linear program are u, the size, and then the rows.
    void start(const Forms &forms, const std::vector<int> &sides) {
        n = forms.n, m = sides.size();
        lifted.assign((n + 1 + m) * (n + 1), 0);
        for (int j = 0; j <= n; j++) lifted[j * (n + 1) + j] = 1;
        for (int i = 0; i < m; i++) {
            for (int j = 0; j < n; j++) row(i)[j] = forms.at(sides[i], j);
            row(i)[n] = growth[i];
        }
        base.resize(m), levels.resize(m), trial.resize(m), place.resize(n);
    }

    // Climb from `place`. Return whether the size that is reached exceeds `to_beat`.
    bool climb(LatticePoints &points, double to_beat, double tolerance) {
        size = 0;
        move_base();
        size = 1;
        for (int k = 0; k < points.size(); k++) size = std::min(size, entry(points.image(k), size).size);
        pivots += points.size() / 16;
        last_pivot = pivots + points.pivots + 4 * MOST_PIVOTS;
        double reached = -FAR;
        while (enlarge(points, reached + tolerance, to_beat + tolerance, tolerance)) reached = size;
        return reached > to_beat + tolerance;
    }

private:
    // By how much the base must grow to hold a point, and the row that lets it in last.
    struct Entry {
        double size;
        int row;
    };

    int n = 0, m = 0;
    Word last_pivot = 0;
    // `base` holds the right-hand sides of the body from which a round starts.
    std::vector<double> lifted, base;
    std::vector<Word> levels, trial;
    std::vector<int> inside;
    Vertex vertex;

    double *row(int i) { return &lifted[(n + 1 + i) * (n + 1)]; }
    int side_of_row(int i) const { return 2 * (n + 1 + i); }

    void move_base() {
        for (int i = 0; i < m; i++) {
            base[i] = room[i] + size * growth[i];
            for (int j = 0; j < n; j++) base[i] += row(i)[j] * place[j];
        }
    }

    // The scan stops once the size is known to be `enough`.
    Entry entry(const Word *values, double enough) const {
        Entry last{-FAR, 0};
        for (int i = 0; i < m && last.size < enough; i++)
            if (values[i] - base[i] > last.size * growth[i]) last = {(values[i] - base[i]) / growth[i], i};
        return last;
    }

    void lower_fence(int i, Word height, double tolerance) {
        trial[i] = height;
        vertex.raise(opposite(side_of_row(i)), room[i] - height, tolerance, pivots);
    }

    // Build a fence around the present body, and pass to the largest body behind it, if its size exceeds `needed`.
    // A body of a size up to `unremarkable` is of no use, so it is tested against the known points alone.
    bool enlarge(LatticePoints &points, double needed, double unremarkable, double tolerance) {
        move_base();
        const int size_side = 2 * n;
        std::vector<double> box;
        for (double x : place) box.push_back(x - 1), box.push_back(-x - 1);
        box.push_back(size - 1), box.push_back(-size - 1);
        vertex.start(n + 1, n + 1 + m, lifted.data(), box.data());
        for (int i = 0; i < m; i++) {
            if (!fits_word(base[i] + leeway[i])) return false;
            lower_fence(i, std::floor(base[i] + leeway[i]) + 1, tolerance);
        }
        while (pivots + points.pivots < last_pivot) {
            vertex.minimise(opposite(size_side), pivots);
            if (!(vertex.value(size_side) > needed)) return false;
            for (int i = 0; i < m; i++) {
                double level = std::floor(room[i] + vertex.value(side_of_row(i)) - tolerance);
                if (!fits_word(level)) return false;
                levels[i] = std::min<Word>(level, trial[i] - 1);
            }
            points.known_within(levels.data(), inside);
            pivots += 2;
            if (inside.empty() && vertex.value(size_side) > unremarkable) {
                points.discover(levels.data(), 2 * n);
                points.known_within(levels.data(), inside);
            }
            if (inside.empty()) {
                for (int j = 0; j < n; j++) place[j] = vertex.value(2 * j);
                size = vertex.value(size_side), fence = levels;
                for (Word &height : fence) height++;
                return true;
            }
            Entry first{FAR, 0};
            int intruder = inside[0];
            for (int k : inside) {
                Entry its = entry(points.image(k), first.size);
                if (its.size < first.size) first = its, intruder = k;
            }
            lower_fence(first.row, points.image(intruder)[first.row], tolerance);
        }
        return false;
    }
};

}  // namespace covering
