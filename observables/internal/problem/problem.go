// Package problem states each observable as a formula on the walk: its exact values, the sums of matrix exponentials
// that give the others, and the proved bounds that those sums need. It knows nothing of prices, threads or files.
package problem

import (
	"context"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
)

// Problem is an observable of one model, in a form that equivalent ones share. It is a comparable value, and equal
// problems are computed once. One that is not also Evolving has a closed form at every time.
type Problem interface {
	// Name ties a checkpoint to the problem. It spells every field, and never changes once released.
	Name() string
	Columns() int
	// Exact rounds the values at a time for which IsExact holds.
	Exact(ctx context.Context, t clock.Time, digits int) ([]string, error)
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
	// ExtraBits guesses how much smaller than 1 an error in the outputs must be, beyond the digits asked for.
	ExtraBits(t clock.Time) float64
	// Reductions lists the ways to get the outputs within 2^−bits, from the earliest time on.
	Reductions(earliest clock.Time, bits float64) []*Reduction
	Values(prec bigmath.Prec, outputs []bigmath.Ball) []bigmath.Ball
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
		s.equal, s.families = map[Problem]int{}, map[otocFamily]int{}
	}
	if index, ok := s.equal[p]; ok {
		return index, 0
	}
	if otoc, ok := p.(*otocProblem); !ok {
		s.equal[p] = len(s.Problems)
	} else if index, ok := s.families[otoc.family()]; ok {
		firstColumn = s.Problems[index].Columns()
		s.Problems[index].(*otocProblem).absorb(otoc)
		return index, firstColumn
	} else {
		s.families[otoc.family()] = len(s.Problems)
	}
	s.Problems = append(s.Problems, p)
	return len(s.Problems) - 1, 0
}

// decideAll rounds several values that are enclosed together.
func decideAll(ctx context.Context, digits int, enclose func(bigmath.Prec) []bigmath.Ball) ([]string, error) {
	known := map[bigmath.Prec][]bigmath.Ball{}
	var texts []string
	for count := 1; len(texts) < count; {
		text, err := bigmath.Decide(ctx, digits, func(prec bigmath.Prec) bigmath.Ball {
			if known[prec] == nil {
				known[prec] = enclose(prec)
			}
			count = len(known[prec])
			return known[prec][len(texts)]
		})
		if err != nil {
			return nil, err
		}
		texts = append(texts, text)
	}
	return texts, nil
}
