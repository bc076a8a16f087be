# The steps of the compiled tableau. Those with an underscore are the private methods of lp.py.


cdef inline Limit* side_of(Tableau lp, int r, int sign) noexcept:
    return <Limit*>&lp.lows[r] if sign > 0 else <Limit*>&lp.highs[r]


cdef inline Limit placed(Z p, Z q, bint strict, int sign, Z fineness) noexcept:
    cdef Limit limit
    limit.true_p, limit.true_q, limit.strict = p, q, strict
    limit.p = p * fineness + Z(sign) if strict else p
    limit.q = q * fineness if strict else q
    return limit


cdef void replace_strict(List[Limit]& limits, bint strict, int sign, Z fineness) noexcept:
    cdef int r
    for r in range(limits.size()):
        if limits[r].strict:
            limits.set(r, placed(limits[r].true_p, limits[r].true_q, strict, sign, fineness))


cdef Vec trimmed(Vec form) noexcept:
    cdef int n = form.size()
    while n and not form[n - 1].sign():
        n -= 1
    if n < form.size():
        form.resize(n)
    return form


cdef Row row_of(Vec form, uint64_t mark, tuple integer) noexcept:
    cdef Row row
    cdef int j
    row.form, row.fingerprint, row.integral = form, mark, True
    for j in range(form.size()):
        if form[j].sign() and integer[j] is not True:
            row.integral = False
    return row


cdef Row variable_row(int j, tuple integer) noexcept:
    cdef Vec form = unit(j + 1, j)
    return row_of(form, fingerprint(form), integer)


cdef void start(Tableau lp, tuple integer, Z fineness) noexcept:
    cdef int j
    lp.integer, lp.d, lp.fine = integer, len(integer), fineness
    lp.at = unit(lp.d + 1, 0)
    lp.lows.resize(lp.d)
    lp.highs.resize(lp.d)
    for j in range(lp.d):
        lp.rows.append(variable_row(j, integer))
        lp.basic.append(j)
        lp.lines.append(unit(lp.d + 1, j + 1))


cdef inline Z price(Vec line, int objective) noexcept:
    return absolute(line[objective + 1]) if objective >= 0 else norm(line)


cdef int _new_row(Tableau lp, Vec form, uint64_t mark) noexcept:
    cdef int j, r = lp.rows.size()
    cdef Vec* lines = lp.lines.own()
    # While the variables themselves are the basis, a new row needs no products.
    cdef bint at_start = True
    for j in range(lp.d):
        at_start = at_start and lp.basic[j] == j and lines[j][j + 1] == ONE
    for j in range(lp.d):
        if at_start:
            lines[j].append(form[j] if j < form.size() else Z())
        else:
            lines[j].append(dot(form, lines[j], 1))
    lp.at.append(dot(form, lp.at, 1))
    lp.rows.append(row_of(form, mark, lp.integer))
    lp.lows.resize(r + 1)
    lp.highs.resize(r + 1)
    lp.shown_values = lp.shown_forms = None
    return r


cdef int _violated(Tableau lp, Vec& values, bint worst, int* sign) noexcept:
    cdef int r, side, found = -1
    cdef Z miss, most, D = values[0]
    cdef Limit* low
    cdef Limit* high
    for r in range(lp.rows.size()):
        low, high = <Limit*>&lp.lows[r], <Limit*>&lp.highs[r]
        if low.q.word and compare_products(values[r + 1], low.q, low.p, D) < 0:
            side, miss = 1, floor_div(low.p * D, low.q) - values[r + 1]
        elif high.q.word and compare_products(values[r + 1], high.q, high.p, D) > 0:
            side, miss = -1, values[r + 1] - floor_div(high.p * D, high.q)
        else:
            continue
        if found < 0 or miss > most:
            found, sign[0], most = r, side, miss
        if not worst:
            break
    return found


cdef int _leaving(Tableau lp, int r, int sign, int objective, bint steepest) noexcept:
    cdef int j, b, slope, best = -1
    cdef bint priced = False
    cdef Z cost, loss
    cdef Limit* stop
    for j in range(lp.d):
        slope, b = lp.lines[j][r + 1].sign(), lp.basic[j]
        if not slope:
            continue
        stop = side_of(lp, b, -1 if (slope > 0) == (sign > 0) else 1)
        if stop.q.word and not compare_products(lp.at[b + 1], stop.q, stop.p, lp.at[0]):
            continue
        if best < 0 or (not steepest and b < lp.basic[best]):
            best = j
        elif steepest:
            if not priced:
                cost, priced = price(lp.lines[best], objective), True
            loss = price(lp.lines[j], objective)
            if compare_products(loss, absolute(lp.lines[best][r + 1]), cost, absolute(lp.lines[j][r + 1])) < 0:
                best, cost = j, loss
    return best


cdef int _blocker(Tableau lp, int j, int way, int* side) noexcept:
    cdef int r, slope, found = -1
    cdef Z distance, rate, room, speed, minus_D = -lp.at[0]
    cdef Vec line = lp.lines[j]
    cdef Limit* stop
    for r in range(lp.rows.size()):
        slope = way * line[r + 1].sign()
        stop = side_of(lp, r, -slope)
        if slope and stop.q.word:
            distance = absolute(mixed(stop.p, minus_D, lp.at[r + 1], stop.q))
            rate = absolute(line[r + 1]) * stop.q
            if found < 0 or compare_products(distance, speed, room, rate) < 0:
                found, side[0], room, speed = r, -slope, distance, rate
    return found


cdef bint _contradicts(Tableau lp, int r, int sign) noexcept:
    cdef Limit* stop = side_of(lp, r, sign)
    cdef Z a, q, excess = signed_as(-sign, stop.true_p), weight = Z(stop.strict), below = stop.true_q
    cdef bint any_strict = stop.strict
    cdef int j, slope
    for j in range(lp.d):
        slope = sign * lp.lines[j][r + 1].sign()
        any_strict = any_strict or (slope and side_of(lp, lp.basic[j], -slope).strict)
    if not any_strict:
        return True
    for j in range(lp.d):
        a = signed_as(sign, lp.lines[j][r + 1])
        if a.sign():
            stop = side_of(lp, lp.basic[j], -a.sign())
            q = lp.lines[j][lp.basic[j] + 1] * stop.true_q
            excess = mixed(excess, q, a * stop.true_p, below)
            weight = mixed(weight, q, absolute(a) if stop.strict else Z(), below)
            below = below * q
    if excess.sign() <= 0:
        return True
    _refine(lp, floor_div(weight, excess) + TWO)
    return False


cdef void _refine(Tableau lp, Z needed) noexcept:
    cdef Z enough = shifted(ONE, bit_length(needed))
    lp.fine = TWO * lp.fine
    if enough > lp.fine:
        lp.fine = enough
    replace_strict(lp.lows, True, 1, lp.fine)
    replace_strict(lp.highs, True, -1, lp.fine)


cdef void _move(Tableau lp, int j, int r, int sign) noexcept:
    cdef Limit* target = side_of(lp, r, sign)
    cdef Z g, keep, step = mixed(target.p, lp.at[0], lp.at[r + 1], -target.q)
    if step.sign():
        keep = lp.lines[j][r + 1] * target.q
        g = gcd(keep, step)
        mix_and_reduce(exact_div(keep, g), lp.at, exact_div(step, g), lp.lines[j], lp.d + 1)
        lp.shown_values = None


cdef int _pivot(Tableau lp, int j, int r, int sign, Meter budget) except -1:
    cdef Vec* lines = lp.lines.own()
    cdef long k, changed = 1
    if lines[j][r + 1].sign() < 0:
        lines[j] = negated(lines[j])
    _move(lp, j, r, sign)
    for k in range(lp.d):
        if k != j and lines[k][r + 1].sign():
            mix_and_reduce(lines[j][r + 1], lines[k], -lines[k][r + 1], lines[j], lp.d + 1)
            changed += 1
    lp.basic.set(j, r)
    return budget.spend(8 + changed * (lp.rows.size() + 8) // 6)
