// Package problem states each observable as a formula on the walk: its exact values, the sums of matrix exponentials
// that give the others, and the proved bounds that those sums need. It knows nothing of prices, threads or files.
package problem

import (
	"cmp"
	"context"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// Problem is an observable of one model, in a form that equivalent ones share. It is a comparable value, and equal
// problems are computed once. One that is not also Evolving has a closed form at every time.
type Problem interface {
	// Name ties a checkpoint to the problem. It spells every field, and never changes once released.
	Name() string
	Columns() int
	// Exact rounds the values at a time for which IsExact holds.
	Exact(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error)
	// ExactWork guesses what Exact has to do for so many bits, beyond rounding.
	ExactWork(t clock.Time, bits float64) Work
}

// Work measures arithmetic on numbers of one length.
type Work struct {
	Bits     float64
	Products float64
	Passes   float64 // operations that read each bit once, such as sums
	Numbers  float64 // held at one time
}

// Evolving is a problem whose values, between t = 0 and t = ∞, are functions of a few linear outputs uᵀ·exp(tM)·v.
type Evolving interface {
	Problem
	// Constant reports whether the values are those of t = 0 at every time.
	Constant() bool
	// Plateau gives the outputs at t = ∞, unless the problem is constant.
	Plateau(prec near.Prec) []near.Number
	// ExtraBits guesses how much smaller than 1 an error in the outputs must be, beyond the digits asked for. The
	// second part is due to their decay, and is not needed of an error that decays with them.
	ExtraBits(t clock.Time) (fixed, decay float64)
	Guess() walk.Guess
	// Reductions lists the ways to get the outputs within 2^−bits, from the earliest time on.
	Reductions(earliest clock.Time, bits float64) []*Reduction
	Values(prec near.Prec, outputs []near.Number) []near.Number
}

// IsExact reports whether the values at t need no evolution.
func IsExact(p Problem, t clock.Time) bool {
	evolving, ok := p.(Evolving)
	return !ok || t.IsInf() || t.IsZero() || evolving.Constant()
}

// Set collects distinct problems. OTOCs that need the same evolutions become one problem with all their columns.
type Set struct {
	Problems []Problem
	equal    map[Problem]int
	families map[otocFamily]int
}

// Add returns the index of the problem that answers p, and where p's columns start among that one's.
func (s *Set) Add(p Problem) (index, firstColumn int) {
	if s.equal == nil {
		s.equal = map[Problem]int{}
		s.families = map[otocFamily]int{}
	}
	if otoc, ok := p.(*otocProblem); ok {
		return s.addOTOC(otoc)
	}

	if index, ok := s.equal[p]; ok {
		return index, 0
	}
	s.equal[p] = len(s.Problems)
	s.Problems = append(s.Problems, p)
	return s.equal[p], 0
}

func (s *Set) addOTOC(p *otocProblem) (index, firstColumn int) {
	family := p.family()
	if index, ok := s.families[family]; ok {
		firstColumn = s.Problems[index].Columns()
		s.Problems[index].(*otocProblem).absorb(p)
		return index, firstColumn
	}
	s.families[family] = len(s.Problems)
	s.Problems = append(s.Problems, p)
	return s.families[family], 0
}

// atEitherEnd is Exact for a problem whose outputs start as given.
func atEitherEnd(
	ctx context.Context, p Evolving, t clock.Time, rounding near.Rounding, start ...near.Number,
) ([]string, error) {
	return rounding.Decide(ctx, func(prec near.Prec) []near.Number {
		if t.IsInf() && !p.Constant() {
			return p.Values(prec, p.Plateau(prec))
		}
		return p.Values(prec, start)
	})
}

// decideAll rounds several values that are enclosed together, in balls.
func decideAll(
	ctx context.Context, rounding near.Rounding, enclose func(bigmath.Prec) []bigmath.Ball,
) ([]string, error) {
	return rounding.Decide(ctx, func(prec near.Prec) []near.Number {
		return near.OfEach(enclose(bigmath.Prec(prec)))
	})
}

// decideOrFail is Rounding.Decide for enclosures that can fail.
func decideOrFail(
	ctx context.Context, rounding near.Rounding, enclose func(near.Prec) ([]near.Number, error),
) ([]string, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var failure error
	texts, err := rounding.Decide(ctx, func(prec near.Prec) (values []near.Number) {
		values, failure = enclose(prec)
		if failure != nil {
			stop()
		}
		return values
	})
	return texts, cmp.Or(failure, err)
}
