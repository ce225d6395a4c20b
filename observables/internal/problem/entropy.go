package problem

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// Entropies is the problem of S_AC, S_AD and I3 for regions of sizes a and c that share some sites. Of four equivalent
// forms it takes the one with the smallest output region. The walk is symmetric, so input and output can be swapped,
// and the state is pure, so both regions can be replaced by their complements.
func Entropies(m walk.Model, a, c, overlap int) Problem {
	if m.N-max(a, c) < min(a, c) {
		a, c, overlap = m.N-a, m.N-c, m.N-a-c+overlap
	}
	return entropyProblem{m, max(a, c), min(a, c), overlap}
}

// entropyProblem has the linear outputs X = Σ P_t(S → S′), over S′ in C and over S in A or in B. Each is at least 1,
// and a purity is X/2^((size of the input region + c)/2). Since S_AD = S_BC, one evolution of C gives both.
type entropyProblem struct {
	walk.Model
	a, c, overlap int
}

// region is an input region.
type region struct{ size, overlap int }

func (p entropyProblem) inputs() [2]region {
	return [2]region{{p.a, p.overlap}, {p.N - p.a, p.c - p.overlap}}
}

func (p entropyProblem) Name() string {
	return fmt.Sprintf("entropy %s regions=%d,%d,%d", p.Model.Name(), p.a, p.c, p.overlap)
}

func (p entropyProblem) Columns() int { return 3 }

func (p entropyProblem) Constant() bool { return p.c == 0 }

func (p entropyProblem) Values(prec bigmath.Prec, overlaps []bigmath.Ball) []bigmath.Ball {
	prec += 32 // the terms are up to N times larger than their differences
	halfLn2s := func(n int) bigmath.Ball { return prec.MulInt(prec.Ln2(), int64(n)).Scale(-1) }
	logAC, logBC := prec.Log(overlaps[0]), prec.Log(overlaps[1])
	return []bigmath.Ball{
		prec.Sub(halfLn2s(p.a+p.c), logAC),
		prec.Sub(halfLn2s(p.N-p.a+p.c), logBC),
		prec.Sub(prec.Add(logAC, logBC), halfLn2s(2*p.c)),
	}
}

func (p entropyProblem) Exact(ctx context.Context, t clock.Time, digits int) ([]string, error) {
	inputs := p.inputs()
	if !t.IsInf() || p.Constant() { // only the strings in both regions count: X = 2^overlap
		return decideAll(ctx, digits, func(prec bigmath.Prec) []bigmath.Ball {
			entropy := func(r region) bigmath.Ball { return prec.MulInt(prec.Ln2(), int64(r.size+p.c-2*r.overlap)).Scale(-1) }
			return []bigmath.Ball{entropy(inputs[0]), entropy(inputs[1]), {}}
		})
	}
	var overlaps [2]bigmath.Fraction
	for i, r := range inputs {
		overlaps[i] = p.Stationary().Overlap(r.size, p.c, r.overlap)
	}
	both := overlaps[0].Mul(overlaps[1])
	return decideAll(ctx, digits, func(prec bigmath.Prec) []bigmath.Ball {
		return []bigmath.Ball{
			logOverRootOfTwo(prec, overlaps[0], inputs[0].size+p.c).Neg(),
			logOverRootOfTwo(prec, overlaps[1], inputs[1].size+p.c).Neg(),
			logOverRootOfTwo(prec, both, 2*p.c),
		}
	})
}

// logOverRootOfTwo is ln(x/√2ⁿ), and exactly zero where that is zero.
func logOverRootOfTwo(prec bigmath.Prec, x bigmath.Fraction, n int) bigmath.Ball {
	log := prec.LogFraction(bigmath.Fraction{Num: x.Num, Den: new(big.Int).Lsh(x.Den, uint(n/2))})
	if n%2 == 1 {
		log = prec.Sub(log, prec.Ln2().Scale(-1))
	}
	return log
}

// ExtraBits allows for early times, when the entropies have hardly changed.
func (p entropyProblem) ExtraBits(t clock.Time) float64 { return max(0, -p.Guess().Age(t)-4) }

func (p entropyProblem) ExactWork(t clock.Time, _ float64) Work {
	switch {
	case !t.IsInf() || p.Constant():
		return Work{}
	case p.Stride() == 1:
		return Work{Bits: 2 * float64(p.c) * math.Log2(float64(p.N)), Products: 4, Numbers: 32}
	}
	return Work{Bits: float64(p.N) * float64(p.Stride()), Products: 0.4, Numbers: 32} // mostly runs of zeros or ones
}
