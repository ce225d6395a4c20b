/* The two-region chain in Arb's ball arithmetic, by scaled Taylor series. Usage: entropy|otoc N DIGITS TIME...
 *
 * Without arguments it prints the version of Arb.
 *
 * A state (s1, s2) counts the sites of a Majorana string inside and outside a region. With P = 1 + M/shift,
 * u.exp(tG).v is the mean of the moments u.P^n.v over a Poisson distribution of n. P is stochastic, so the
 * balls grow slowly, and with |v| <= 1 no moment exceeds the sum of u, which bounds the tail. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#if __has_include(<flint/arb.h>)
#include <flint/arb.h>
#include <flint/fmpz.h>
#ifndef ARB_VERSION
#define ARB_VERSION "in FLINT " FLINT_VERSION
#endif
#else
#include <arb.h>
#endif

enum { MAX_TERMS = 11 };

/* A row of shift + M. Its first term is the diagonal. */
typedef struct {
    slong state, terms, column[MAX_TERMS];
    fmpz entry[MAX_TERMS];
} row;

static int entropy;
static slong n, region, width, states, row_count;
static row *rows;
static fmpz_t shift;

static slong state(slong s1, slong s2) { return s1 * width + s2; }

static ulong choose(ulong from, int k) { return k == 0 ? 1 : from == 0 ? 0 : choose(from - 1, k - 1) * from / k; }

/* A move removes i1 and i2 sites and adds j1 and j2: four in all, an odd number of them removed. */
static void fill_row(row *r, slong s1, slong s2) {
    fmpz_t rate;
    fmpz_init(rate);
    r->state = r->column[r->terms++] = state(s1, s2);
    for (int i1 = 0; i1 < 4; i1++)
        for (int i2 = 1 - i1 % 2; i1 + i2 < 4; i2 += 2)
            for (int j1 = 0, j2 = 4 - i1 - i2; j2 >= 0; j1++, j2--) {
                fmpz_set_ui(rate, choose(s1, i1) * choose(s2, i2));
                fmpz_mul_ui(rate, rate, choose(region - s1, j1) * choose(n - region - s2, j2));
                if (fmpz_is_zero(rate)) continue;
                slong target = state(s1 - i1 + j1, s2 - i2 + j2), k = 0;
                while (k < r->terms && r->column[k] != target) k++;
                if (k == r->terms) r->column[r->terms++] = target;
                fmpz_add(r->entry + k, r->entry + k, rate);
                fmpz_sub(r->entry, r->entry, rate);
            }
    if (fmpz_cmpabs(r->entry, shift) > 0) fmpz_abs(shift, r->entry);
    fmpz_clear(rate);
}

static void build_chain(void) {
    region = entropy ? n / 2 : 1;
    width = n - region + 1;
    states = (region + 1) * width;
    rows = flint_calloc(states, sizeof(row));
    for (slong s1 = 0; s1 <= region; s1++)
        for (slong s2 = 0; s2 < width; s2++)
            if (entropy || (s1 + s2) % 2) fill_row(rows + row_count++, s1, s2); /* an OTOC needs one parity */
    for (row *r = rows; r < rows + row_count; r++) fmpz_add(r->entry, r->entry, shift);
}

static void multiply(arb_ptr next, arb_srcptr v, slong prec) {
    arb_struct gathered[MAX_TERMS]; /* shallow copies, only read */
    for (row *r = rows; r < rows + row_count; r++) {
        for (slong k = 0; k < r->terms; k++) gathered[k] = v[r->column[k]];
        arb_dot_fmpz(next + r->state, NULL, 0, gathered, 1, r->entry, 1, r->terms, prec);
    }
}

/* Sets sums to u.exp(tG).v: for each time the two purities times 2^region, or the OTOC. */
static void evolve(arb_ptr sums, char **times, int time_count, slong prec) {
    slong probes = 1 + entropy, moment_bits = entropy ? region : 0;
    arb_ptr v = _arb_vec_init(states), next = _arb_vec_init(states), u = _arb_vec_init(region + 1);
    arb_ptr mean = _arb_vec_init(time_count), weight = _arb_vec_init(time_count), moment = _arb_vec_init(2);
    mag_t tail, part;
    mag_init(tail), mag_init(part);
    for (slong s = 0; s <= region; s++) arb_bin_uiui(u + s, region, s, prec);
    for (slong i = 0; i < states; i++) arb_set_si(v + i, entropy ? i % width == 0 : i < width ? -1 : 1);
    for (int k = 0; k < time_count; k++) {
        arb_set_str(mean + k, times[k], prec);
        arb_mul_fmpz(mean + k, mean + k, shift, prec);
        arb_div_ui(mean + k, mean + k, n * n * n / 4, prec);
        arb_neg(weight + k, mean + k);
        arb_exp(weight + k, weight + k, prec);
    }
    for (slong step = 1;; step++) {
        if (entropy) {
            arb_dot(moment, NULL, 0, u, 1, v, width, region + 1, prec);
            arb_dot(moment + 1, NULL, 0, u, 1, v, 1, region + 1, prec);
        } else {
            arb_set(moment, v + state(0, 1));
        }
        for (int k = 0; k < time_count; k++) { /* the weight carries the division by shift^step */
            _arb_vec_scalar_addmul(sums + k * probes, moment, probes, weight + k, prec);
            arb_mul(weight + k, weight + k, mean + k, prec);
            arb_div_ui(weight + k, weight + k, step, prec);
            arb_div_fmpz(weight + k, weight + k, shift, prec);
        }
        /* The tail is largest at the last time. Past the mean, its terms fall by step/(step + 1) or faster. */
        mag_set_fmpz(tail, shift);
        mag_pow_ui(tail, tail, step);
        arb_get_mag(part, weight + time_count - 1);
        mag_mul(tail, tail, part);
        mag_mul_ui(tail, tail, step + 1);
        mag_mul_2exp_si(tail, tail, moment_bits);
        arb_get_mag(part, mean + time_count - 1);
        if (mag_get_d(part) <= step && mag_cmp_2exp_si(tail, -prec) < 0) break;
        multiply(next, v, prec);
        arb_ptr previous = v;
        v = next, next = previous;
    }
    for (slong i = 0; i < time_count * probes; i++) arb_add_error_mag(sums + i, tail);
    _arb_vec_clear(v, states), _arb_vec_clear(next, states); /* the rest is small */
}

int main(int argc, char **argv) {
    if (argc < 5) return printf("Arb %s\n", ARB_VERSION) < 0;
    entropy = strcmp(argv[1], "entropy") == 0;
    n = atol(argv[2]);
    slong digits = atol(argv[3]), bits = digits * 10 / 3 + 4, count = (argc - 4) * (1 + entropy);
    build_chain();
    for (slong guard = 24;; guard *= 2) { /* until every ball is narrow enough */
        arb_ptr values = _arb_vec_init(count);
        evolve(values, argv + 4, argc - 4, bits + guard);
        int narrow = 1;
        for (arb_ptr x = values; x < values + count; x++) {
            if (entropy) {
                arb_mul_2exp_si(x, x, -region);
                arb_log(x, x, bits + guard);
                arb_neg(x, x);
            }
            narrow = narrow && arb_rel_accuracy_bits(x) >= bits;
        }
        if (!narrow) continue;
        for (slong i = 0; i < count; i++) puts(arb_get_str(values + i, digits, ARB_STR_NO_RADIUS));
        return 0;
    }
}
