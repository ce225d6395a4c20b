package problem

import (
	"context"
	"fmt"
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// Entropies is the problem of S_AC, S_AD and I3 for regions of sizes a and c that share some sites. Of four equivalent
// forms it takes the one with the smallest output region. The walk is symmetric, so input and output can be swapped,
// and the state is pure, so both regions can be replaced by their complements.
func Entropies(m walk.Model, a, c, overlap int) Problem {
	if m.N-max(a, c) < min(a, c) {
		a, c, overlap = m.N-a, m.N-c, m.N-a-c+overlap
	}
	return entropyProblem{Model: m, a: max(a, c), c: min(a, c), overlap: overlap}
}

// entropyProblem has the linear outputs X = Σ P_t(S → S′), over S′ in C and over S in A or in B. Each is at least 1,
// and a purity is X/2^((size of the input region + c)/2). Since S_AD = S_BC, one evolution of C gives both.
type entropyProblem struct {
	walk.Model
	a, c, overlap int
}

// region is an input region, with the number of sites that it shares with C.
type region struct{ size, overlap int }

// inputs are A and B.
func (p entropyProblem) inputs() [2]region {
	return [2]region{{p.a, p.overlap}, {p.N - p.a, p.c - p.overlap}}
}

func (p entropyProblem) Name() string {
	return fmt.Sprintf("entropy %s regions=%d,%d,%d", p.Model.Name(), p.a, p.c, p.overlap)
}

func (p entropyProblem) Columns() int { return 3 }

func (p entropyProblem) Constant() bool { return p.c == 0 }

func (p entropyProblem) Values(prec near.Prec, overlaps []near.Number) []near.Number {
	prec += 64 // the terms are up to N times larger than their differences
	ac := logOverRootOfTwo(prec, overlaps[0], p.a+p.c)
	bc := logOverRootOfTwo(prec, overlaps[1], p.N-p.a+p.c)
	i3 := prec.Add(prec.Add(ac, bc), near.Of(halfLn2s(bigmath.Prec(prec), p.N)))
	if overlaps[0].HasFraction() { // on a plateau, I3 may be zero or nearly so
		i3 = logOverRootOfTwo(prec, prec.Mul(overlaps[0], overlaps[1]), 2*p.c)
	}
	return []near.Number{ac.Neg(), bc.Neg(), i3}
}

// halfLn2s is (n/2)·ln 2, the largest entropy of n sites.
func halfLn2s(prec bigmath.Prec, n int) bigmath.Ball {
	return prec.MulInt(prec.Ln2(), int64(n)).Scale(-1)
}

// logOverRootOfTwo is ln(x/√2ⁿ), and exactly zero where that is zero.
func logOverRootOfTwo(prec near.Prec, x near.Number, n int) near.Number {
	scaled := prec.Mul(x, near.PowerOfTwo(-(n / 2)))
	return prec.Sub(prec.Log(scaled), near.Of(halfLn2s(bigmath.Prec(prec), n%2)))
}

func (p entropyProblem) Exact(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error) {
	if t.IsInf() && !p.Constant() {
		return atEitherEnd(ctx, p, t, rounding)
	}
	// Only the strings in both regions count: X = 2^overlap.
	return decideAll(ctx, rounding, func(prec bigmath.Prec) []bigmath.Ball {
		entropy := func(r region) bigmath.Ball { return halfLn2s(prec, r.size+p.c-2*r.overlap) }
		return []bigmath.Ball{entropy(p.inputs()[0]), entropy(p.inputs()[1]), {}}
	})
}

func (p entropyProblem) Plateau(prec near.Prec) (overlaps []near.Number) {
	for _, r := range p.inputs() {
		overlaps = append(overlaps, p.Stationary().Overlap(prec, r.size, p.c, r.overlap))
	}
	return overlaps
}

// ExtraBits allows for early times, when the entropies have hardly changed, and for an I3 that starts slowly.
func (p entropyProblem) ExtraBits(t clock.Time) (early, decay float64) {
	return p.earlyBits(t) + p.crossingBits(t), 0
}

func (p entropyProblem) earlyBits(t clock.Time) float64 { return max(0, -p.Guess().Age(t)-4) }

// crossingBits guesses how rare it is that a string in C has spread from its own input region into the other. I3 is
// about that small. The chance starts as the other region's share of the sites, and grows with the string.
func (p entropyProblem) crossingBits(t clock.Time) float64 {
	const spareBits = 4 // The engine's guard covers these.
	n := float64(p.N)
	crossings := float64(p.overlap)*float64(p.N-p.a) + float64(p.c-p.overlap)*float64(p.a)
	if crossings == 0 { // One input region is empty, or C is.
		return 0
	}
	grown := 0.0
	if p.Q > 2 {
		grown = math.Log2(n) * math.Exp2(min(0, t.Log2()-math.Log2(p.Guess().ScramblingTime())))
	}
	return max(0, math.Log2(n/crossings)-grown-spareBits)
}

func (p entropyProblem) ExactWork(t clock.Time, _ float64) Work {
	switch {
	case !t.IsInf() || p.Constant():
		return Work{}
	case p.Stride() == 1:
		return Work{Bits: 2 * float64(p.c) * math.Log2(float64(p.N)), Products: 4, Numbers: 32}
	}
	return Work{Bits: min(float64(p.N), near.LongestFraction) * 3 * float64(p.Stride()), Products: 8, Numbers: 32}
}
