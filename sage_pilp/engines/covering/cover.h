// Cover cells by lattice translates of a body, depth first, as ``explorer.py`` does.
//
// Floats choose the samples, the translates and the multipliers. A part of a cell is given up only
// when a row is known to hold on it by ``farkas.h``, in integers. A cell on which floats fail is handed back.
#pragma once

#include <memory>

#include "farkas.h"
#include "lattice_points.h"

namespace covering {

struct Cell {
    // scale * side >= bounds[side], or UNBOUNDED. This alone says what the cell is.
    std::vector<Word> bounds;
    // Proved: row i of the translate at z holds on the whole cell if a_i z <= levels[i].
    // In a proof, reasons[i] is the number of the combination that shows it.
    std::vector<Word> levels;
    std::vector<int> reasons;
    // For each row, the values of all forms at a vertex where the row is least; `fresh` if that is still in the cell.
    std::vector<double> lowest;
    std::vector<char> fresh;
    Vertex vertex;
    // Its part of the cell that was entered.
    double share = 1;
    // In a proof: the number of the cut that made it, and which of its children it is.
    int parent = -1, rank = 0;
};

// A split of the cell (parent, rank) by a translate: its rows in order, each with its reason, or -1 for a child.
struct Cut {
    int parent, rank, point;
    std::vector<int> rows, reasons;
};

class Cover {
public:
    // The body: row i is the side sides[i], and inner[i] <= scale * (its room) <= outer[i].
    Forms forms;
    std::vector<int> sides;
    std::vector<Word> inner, outer;
    // No coordinate in a cell exceeds radius / scale in size.
    Word scale = 1, radius = 1;
    bool proving = false;
    // See ``tuning/covering.py``.
    double tolerance = 0, cost_of_child = 0;
    int most_translates = 0, least_wait = 0, most_wait = 0, oldest_tableau = 0;

    LatticePoints points;
    // The cell to cover next is the last.
    std::vector<std::unique_ptr<Cell>> open;
    std::vector<Cut> cuts;
    std::vector<Combination> reasons;
    // The values of the forms at the last sample.
    std::vector<double> sample;
    Word pivots = 0;

    enum Result { SPLIT, HOLE, UNSURE };

    void start(const std::vector<Word> &reach) {
        m = sides.size();
        points.start(forms, sides, reach);
        at_sample.resize(m), slack.resize(m), least.resize(m), sample.resize(forms.count);
    }

    // Forget all cells, and begin with this one.
    void enter(const std::vector<Word> &bounds) {
        while (!open.empty()) release(open);
        cuts.clear(), reasons.clear(), room.clear();
        for (Word x : inner) room.push_back((double)x / scale);
        open.emplace_back(new Cell);
        Cell &cell = *open.back();
        cell.bounds = bounds;
        cell.levels.assign(m, UNBOUNDED), cell.reasons.assign(m, -1), cell.fresh.assign(m, false);
        cell.lowest.resize(m * forms.count);
        cell.vertex.age = oldest_tableau;
    }

    // Put the children of the last cell in its place. Otherwise it stays, and after a HOLE no translate
    // seems to hold the sample.
    Result step() {
        Cell &cell = *open.back();
        if (cell.vertex.age >= oldest_tableau && !rebuild(cell)) return UNSURE;
        std::fill(sample.begin(), sample.end(), 0);
        for (int i = 0; i < m; i++) {
            if (!cell.fresh[i]) refresh(cell, i);
            for (int r = 0; r < forms.count; r++) sample[r] += cell.lowest[i * forms.count + r];
        }
        for (double &x : sample) x /= m;
        for (int i = 0; i < m; i++) {
            slack[i] = sign_of(sides[i]) * sample[form_of(sides[i])] + room[i];
            least[i] = lowest(cell, i, sides[i]) + room[i];
            if (!fits_word(slack[i])) return UNSURE;
            at_sample[i] = std::max<Word>(std::floor(slack[i]), cell.levels[i]);
        }
        int point = best_translate(cell);
        return point < 0 ? HOLE : split(cell, point) ? SPLIT : UNSURE;
    }

private:
    int m = 0, wait = 0, patience = 0;
    std::vector<std::unique_ptr<Cell>> spare, children;
    std::vector<int> candidates;
    // For each row: its room, and its slack at the sample, rounded down, as it is, and at the least.
    std::vector<Word> at_sample;
    std::vector<double> room, slack, least;
    std::vector<std::pair<double, int>> order;

    void release(std::vector<std::unique_ptr<Cell>> &cells) { spare.push_back(std::move(cells.back())), cells.pop_back(); }

    std::unique_ptr<Cell> copy(const Cell &cell) {
        if (spare.empty()) return std::unique_ptr<Cell>(new Cell(cell));
        std::unique_ptr<Cell> other = std::move(spare.back());
        spare.pop_back();
        *other = cell;
        return other;
    }

    double lowest(const Cell &cell, int i, int side) const {
        return sign_of(side) * cell.lowest[i * forms.count + form_of(side)];
    }

    // Build the tableau anew, which ends the drift of its floats.
    bool rebuild(Cell &cell) {
        std::vector<double> box(2 * forms.n);
        for (int side = 0; side < 2 * forms.n; side++) box[side] = (double)cell.bounds[side] / scale;
        cell.vertex.start(forms.n, forms.count, forms.entries.data(), box.data());
        for (int side = 2 * forms.n; side < 2 * forms.count; side++)
            if (cell.bounds[side] != UNBOUNDED &&
                !cell.vertex.raise(side, (double)cell.bounds[side] / scale, tolerance, pivots))
                return false;
        cell.vertex.age = 0;
        return true;
    }

    // Minimise a row, and prove what level it keeps. A minimum that is exactly at a level needs the exact
    // multipliers, whose denominator is the determinant. So does a proof. Elsewhere rounded ones will do.
    void refresh(Cell &cell, int i) {
        Vertex &vertex = cell.vertex;
        vertex.minimise(sides[i], pivots);
        std::copy_n(vertex.values(), forms.count, &cell.lowest[i * forms.count]);
        cell.fresh[i] = true;
        double hoped = std::floor(vertex.value(sides[i]) + room[i] + tolerance);
        if (!(hoped > cell.levels[i] && fits_word(hoped * scale))) return;
        Combination reason;
        bool exact = reason.guess(forms, vertex, sides[i], vertex.determinant) && !reason.residual;
        if (!exact && (proving || !reason.guess(forms, vertex, sides[i], PRECISION))) return;
        Wide total;
        if (!reason.least(cell.bounds.data(), radius, total)) return;
        for (Word level = hoped, last = level - 1; level >= last && level > cell.levels[i]; level--)
            if (total >= (Wide)reason.weight * (level * scale - inner[i])) {
                cell.levels[i] = level;
                if (proving) cell.reasons[i] = reasons.size(), reasons.push_back(reason);
            }
    }

    // Add a bound. Return false if it seems to leave nothing.
    bool tighten(Cell &cell, int side, Word bound) {
        if (bound <= cell.bounds[side]) return true;
        cell.bounds[side] = bound;
        double x = (double)bound / scale;
        for (int i = 0; i < m; i++)
            if (lowest(cell, i, side) < x - CUSHION) cell.fresh[i] = false;
        return cell.vertex.raise(side, x, tolerance, pivots);
    }

    // How far a row of a translate cuts into the cell: 0 at its end, and 1 at the sample.
    double depth(int i, Word value) const {
        double cut = value - least[i];
        return cut > 0 ? cut / (std::max(slack[i] - least[i], cut) + NOISE) : 0;
    }

    // Return the translate that holds the sample and seems to leave least of the cell, or -1.
    // New translates are looked for less often the longer there have been none.
    int best_translate(const Cell &cell) {
        points.known_within(at_sample.data(), candidates);
        if (candidates.empty() || --wait < 0) {
            int before = points.size();
            points.discover(at_sample.data(), most_translates);
            patience = points.size() > before ? patience / 2 : std::min(2 * patience + 1, most_wait);
            wait = least_wait + patience;
            points.known_within(at_sample.data(), candidates);
        }
        int best = -1;
        double least_left = FAR;
        for (int k : candidates) {
            const Word *values = points.image(k);
            double left = 0;
            for (int i = 0; i < m && left < least_left; i++)
                if (values[i] > cell.levels[i]) left += cost_of_child + depth(i, values[i]) * depth(i, values[i]);
            if (left < least_left) best = k, least_left = left;
        }
        return best;
    }

    // Branch on the first row that the translate violates, taking the deepest cut first.
    bool split(const Cell &cell, int point) {
        const Word *values = points.image(point);
        Cut cut{cell.parent, cell.rank, point, {}, {}};
        order.clear(), children.clear();
        for (int i = 0; i < m; i++)
            if (values[i] > cell.levels[i])
                order.emplace_back(-depth(i, values[i]), i);
            else if (proving)
                cut.rows.push_back(i), cut.reasons.push_back(cell.reasons[i]);
        std::sort(order.begin(), order.end());
        if (!order.empty() && !make_children(cell, values, cut)) return false;
        double share = cell.share;
        release(open);
        if (proving) cuts.push_back(std::move(cut));
        for (int k = children.size() - 1; k >= 0; k--) {
            children[k]->share = share / children.size();
            children[k]->parent = (int)cuts.size() - 1, children[k]->rank = k;
            open.push_back(std::move(children[k]));
        }
        return true;
    }

    // Both bounds of a row are rounded outwards, so the children hold all that the translate leaves.
    bool make_children(const Cell &cell, const Word *values, Cut &cut) {
        std::unique_ptr<Cell> rest = copy(cell);
        for (size_t k = 0; k < order.size(); k++) {
            int i = order[k].second;
            if (!rest->fresh[i]) refresh(*rest, i);
            bool holds = values[i] <= rest->levels[i];
            if (proving) cut.rows.push_back(i), cut.reasons.push_back(holds ? rest->reasons[i] : -1);
            if (holds) continue;
            bool visible = lowest(*rest, i, sides[i]) + room[i] < values[i] - tolerance;
            if (!visible || !fits_word((double)values[i] * scale)) return false;
            // Each child has a tighter bound than its parent, so no error of the floats can make a path endless.
            Word violated = inner[i] - values[i] * scale;
            if (violated <= rest->bounds[opposite(sides[i])]) return false;
            children.push_back(copy(*rest));
            if (!tighten(*children.back(), opposite(sides[i]), violated)) return false;
            if (k + 1 < order.size() && !tighten(*rest, sides[i], values[i] * scale - outer[i])) return false;
        }
        spare.push_back(std::move(rest));
        return true;
    }
};

}  // namespace covering
