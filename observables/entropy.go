package observables

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// Bipartition cuts the input into A and B, and the output at the same place into C and D. B and D have Lbar sites.
// Its values are the Rényi-2 entropies S_AC and S_AD and the tripartite information I3.
type Bipartition struct{ Lbar int }

// Regions takes an input region of A sites and an output region of C sites, with Overlap sites in common.
// Its values are S_AC, S_AD and I3, where D is the rest of the output.
type Regions struct{ A, C, Overlap int }

func (b Bipartition) problem(m Model) (problem, error) {
	if b.Lbar < 0 || b.Lbar > m.N {
		return nil, badInt("lbar", b.Lbar, "must be from 0 to N = %d", m.N)
	}
	l := m.N - b.Lbar
	return Regions{l, l, l}.problem(m)
}

// problem picks, of four equivalent forms, the one with the smallest output region. The walk is symmetric, so input
// and output can be swapped, and the state is pure, so both regions can be replaced by their complements.
func (r Regions) problem(m Model) (problem, error) {
	a, c, p := r.A, r.C, r.Overlap
	value := fmt.Sprintf("%d,%d,%d", a, c, p)
	if min(a, c) < 0 || max(a, c) > m.N {
		return nil, &InputError{"regions", value, fmt.Sprintf("both sizes must be from 0 to N = %d", m.N)}
	}
	if least, most := max(0, a+c-m.N), min(a, c); p < least || p > most {
		return nil, &InputError{"regions", value, fmt.Sprintf("at N = %d the overlap must be from %d to %d", m.N, least, most)}
	}
	if m.N-max(a, c) < min(a, c) {
		a, c, p = m.N-a, m.N-c, m.N-a-c+p
	}
	return entropyProblem{m, max(a, c), min(a, c), p}, nil
}

// entropyProblem has the linear outputs X = Σ P_t(S → S′), over S′ in C and over S in A or in B. Each is at least 1,
// and a purity is X/2^((size of the input region + c)/2). Since S_AD = S_BC, one evolution of C gives both.
type entropyProblem struct {
	Model
	a, c, overlap int
}

// region is an input region.
type region struct{ size, overlap int }

func (p entropyProblem) inputs() [2]region {
	return [2]region{{p.a, p.overlap}, {p.N - p.a, p.c - p.overlap}}
}

func (p entropyProblem) model() Model { return p.Model }

func (p entropyProblem) name() string {
	return fmt.Sprintf("entropy %s regions=%d,%d,%d", p.Model.name(), p.a, p.c, p.overlap)
}

func (p entropyProblem) outputs() int { return 2 }

func (p entropyProblem) columns() int { return 3 }

func (p entropyProblem) constant() bool { return p.c == 0 }

func (p entropyProblem) values(prec bigmath.Prec, overlaps []bigmath.Ball) []bigmath.Ball {
	prec += 32 // the terms are up to N times larger than their differences
	halfLn2s := func(n int) bigmath.Ball { return prec.MulInt(prec.Ln2(), int64(n)).Scale(-1) }
	logAC, logBC := prec.Log(overlaps[0]), prec.Log(overlaps[1])
	return []bigmath.Ball{
		prec.Sub(halfLn2s(p.a+p.c), logAC),
		prec.Sub(halfLn2s(p.N-p.a+p.c), logBC),
		prec.Sub(prec.Add(logAC, logBC), halfLn2s(2*p.c)),
	}
}

func (p entropyProblem) exact(ctx context.Context, t Time, digits int) ([]string, error) {
	inputs := p.inputs()
	if !t.infinite || p.constant() { // only the strings in both regions count: X = 2^overlap
		return decideAll(ctx, digits, func(prec bigmath.Prec) []bigmath.Ball {
			entropy := func(r region) bigmath.Ball { return prec.MulInt(prec.Ln2(), int64(r.size+p.c-2*r.overlap)).Scale(-1) }
			return []bigmath.Ball{entropy(inputs[0]), entropy(inputs[1]), {}}
		})
	}
	var overlaps [2]bigmath.Fraction
	for i, r := range inputs {
		overlaps[i] = p.stationaryOverlap(r.size, p.c, r.overlap)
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

func (p entropyProblem) stationaryCost() price {
	bits, products := float64(p.N)*float64(p.stride()), 0.4 // the numbers are mostly runs of zeros or ones
	if p.Q == 2 {
		bits, products = 2*float64(p.c)*math.Log2(float64(p.N)), 4
	}
	return price{seconds: products * multiplicationSeconds(bits), bytes: 4 * bits}
}

// extraBits allows for early times, when the entropies have hardly changed.
func (p entropyProblem) extraBits(t Time) float64 { return max(0, -p.log2Age(t)-4) }
