package observables

import (
	"cmp"
	"fmt"

	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// Bipartition cuts the input into A and B, and the output at the same place into C and D. B and D have Lbar sites.
// Its values are the Rényi-2 entropies S_AC and S_AD and the tripartite information I3.
type Bipartition struct{ Lbar int }

func (b Bipartition) problem(m walk.Model) (problem.Problem, error) {
	if b.Lbar < 0 || b.Lbar > m.N {
		return nil, badInt("lbar", b.Lbar, "must be from 0 to N = %d", m.N)
	}
	l := m.N - b.Lbar
	return Regions{l, l, l}.problem(m)
}

// Regions takes an input region of A sites and an output region of C sites, with Overlap sites in common.
// Its values are S_AC, S_AD and I3, where D is the rest of the output.
type Regions struct{ A, C, Overlap int }

func (r Regions) problem(m walk.Model) (problem.Problem, error) {
	a, c, p := r.A, r.C, r.Overlap
	value := fmt.Sprintf("%d,%d,%d", a, c, p)
	if min(a, c) < 0 || max(a, c) > m.N {
		return nil, &InputError{"regions", value, fmt.Sprintf("both sizes must be from 0 to N = %d", m.N)}
	}
	least, most := max(0, a+c-m.N), min(a, c)
	if p < least || p > most {
		reason := fmt.Sprintf("at N = %d the overlap must be from %d to %d", m.N, least, most)
		return nil, &InputError{"regions", value, reason}
	}
	if !m.IsShort(a) && !m.IsShort(c) {
		if err := checkModerate(m.N, fmt.Sprintf("two regions of more than %d sites", walk.Short)); err != nil {
			return nil, err
		}
	}
	return problem.Entropies(m, a, c, p), nil
}

// Mutual adds to a Bipartition or to Regions the values I_AC, I_AD and I_ABD: the mutual informations of A with C,
// with D, and with B and D together.
type Mutual struct{ Of Observable }

func (o Mutual) problem(m walk.Model) (problem.Problem, error) {
	var r Regions
	switch of := o.Of.(type) {
	case Regions:
		r = of
	case Bipartition:
		r = Regions{m.N - of.Lbar, m.N - of.Lbar, m.N - of.Lbar}
	default:
		return nil, &InputError{Reason: "mutual informations need a Bipartition or Regions"}
	}
	if _, err := o.Of.problem(m); err != nil {
		return nil, err
	}
	return problem.Mutual(m, r.A, r.C, r.Overlap), nil
}

// Page follows the state that starts with iψ_(2j−1)ψ_(2j) = 1 for every j. Its one value is the Rényi-2 entropy S of a
// Region of so many sites, which must be whole pairs.
type Page struct{ Region int }

func (p Page) problem(m walk.Model) (problem.Problem, error) {
	if p.Region < 0 || p.Region > m.N || p.Region%2 != 0 {
		return nil, badInt("region", p.Region, "must be even, from 0 to N = %d", m.N)
	}
	if !m.IsShort(p.Region) {
		if err := checkModerate(m.N, fmt.Sprintf("a region of more than %d sites", walk.Short)); err != nil {
			return nil, err
		}
	}
	return problem.Page(m, p.Region), nil
}

// OTOC is the correlator F = tr[A(t)·B·A(t)·B]/tr 1 of two Majorana strings that share P sites. A has N sites of its
// own and B has M, as in the paper's (p, n, m). Its first value is F.
type OTOC struct {
	P, N, M int
	// Anticommutator adds the value C = tr[{A(t), B}†·{A(t), B}]/(2·tr 1), which is 1 + F for single fermions.
	Anticommutator bool
	// RescaledLog adds, last, the value ln(1 + F) + ln N, with the N of the model. It is -inf where F = −1.
	RescaledLog bool
}

func (o OTOC) problem(m walk.Model) (problem.Problem, error) {
	if min(o.P, o.N, o.M) < 0 || max(o.P, o.N, o.M) > m.N || o.P+o.N > m.N-o.M {
		reason := fmt.Sprintf("p, n and m must be at least 0, and p+n+m at most N = %d", m.N)
		return nil, &InputError{"pnm", fmt.Sprintf("%d,%d,%d", o.P, o.N, o.M), reason}
	}
	p := problem.OTOC(m, o.P+o.N, o.P+o.M, o.P, o.Anticommutator, o.RescaledLog)
	if !m.IsShort(o.P+o.N) && !m.IsShort(o.P+o.M) {
		return p, checkModerate(m.N, fmt.Sprintf("two strings of more than %d sites", walk.Short))
	}
	return p, nil
}

func (o OTOC) echoProblem(m walk.Model) (problem.Problem, error) {
	p := problem.EchoOTOC(m, o.P+o.N, o.P+o.M, o.P)
	switch {
	case o.Anticommutator || o.RescaledLog:
		const reason = "the anticommutator and the rescaled logarithm are not defined with noise or a correlation"
		return nil, &InputError{Reason: reason}
	case !m.IsShort(o.P+o.M) || o.P+o.N > walk.Short:
		return p, checkModerate(m.N, fmt.Sprintf("the echo of strings of more than %d sites", walk.Short))
	}
	return p, nil
}

// Size follows an operator that starts as a string of Initial fermions. Its values are the mean and the variance of
// the length of the strings in it, each weighted by its averaged squared coefficient.
type Size struct{ Initial int }

func (s Size) problem(m walk.Model) (problem.Problem, error) {
	if s.Initial < 0 || s.Initial > m.N {
		return nil, badInt("initial", s.Initial, "must be from 0 to N = %d", m.N)
	}
	return problem.Size(m, s.Initial), nil
}

func (s Size) echoProblem(m walk.Model) (problem.Problem, error) {
	return problem.EchoSize(m, s.Initial), nil
}

// SizeDistribution is the distribution behind Size. Its values are the probabilities of the sizes 0 to N.
// Only the sectors keep all the digits of the tiny ones, by the Taylor series or at late times by their eigenvectors.
type SizeDistribution struct{ Initial int }

func (s SizeDistribution) problem(m walk.Model) (problem.Problem, error) {
	_, err := Size(s).problem(m)
	return problem.Distribution(m, s.Initial), cmp.Or(err, checkModerate(m.N, "a size distribution"))
}

func (s SizeDistribution) echoProblem(m walk.Model) (problem.Problem, error) { return s.problem(m) }

// FormFactor is the spectral form factor. Its one value is K, the mean of |tr U(t)|², which starts at 2^N.
// The first frame potential at the time t is K at 2t. A time at which K is too large to write is refused.
type FormFactor struct{}

func (FormFactor) problem(m walk.Model) (problem.Problem, error) {
	return problem.FormFactor(m), nil
}
