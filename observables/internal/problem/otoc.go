package problem

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// OTOC is the problem of F, and if asked of C and the rescaled logarithm, for strings of sizes a and b that share some
// sites. F is symmetric in the two, so it evolves the one that is closer to the empty or the full string.
func OTOC(m walk.Model, a, b, shared int, withAnticommutator, withRescaledLog bool) Problem {
	if min(a, m.N-a) < min(b, m.N-b) {
		a, b = b, a
	}
	p := newOTOC(m, a, b, shared)
	if withAnticommutator {
		p.asked = append(p.asked, otocColumn{kind: anticommutator})
	}
	if withRescaledLog {
		p.asked = append(p.asked, otocColumn{kind: rescaledLog})
	}
	return p
}

// newOTOC asks for F alone, and evolves B.
func newOTOC(m walk.Model, a, b, shared int) *otocProblem {
	return &otocProblem{Model: m, b: b, operators: []operator{{a, shared}}, asked: []otocColumn{{kind: correlator}}}
}

// otocProblem has one linear output for each operator A: the mean E of (−1)^|S∩B| over the strings S that A becomes.
// The operators need the same evolutions, of one B.
type otocProblem struct {
	walk.Model
	b         int
	operators []operator
	asked     []otocColumn
	plateau   *float64 // remembers a guess
}

// operator is a string, with the number of sites that it shares with B.
type operator struct{ size, shared int }

type otocColumn struct {
	operator int
	kind     columnKind
}

type columnKind int

const (
	correlator columnKind = iota
	anticommutator
	rescaledLog
)

func (p *otocProblem) Name() string {
	return fmt.Sprintf("otoc %s b=%d operators=%v columns=%v", p.Model.Name(), p.b, p.operators, p.asked)
}

// otocFamily is the same for OTOCs that need the same evolutions.
type otocFamily struct {
	walk.Model
	b, class int
	constant bool
}

func (p *otocProblem) family() otocFamily {
	return otocFamily{Model: p.Model, b: p.b, class: p.Class(p.operators[0].size), constant: p.Constant()}
}

// absorb takes on the columns of a single OTOC of the same family.
func (p *otocProblem) absorb(o *otocProblem) {
	index := slices.Index(p.operators, o.operators[0])
	if index < 0 {
		index = len(p.operators)
		p.operators = append(p.operators, o.operators[0])
	}
	for _, column := range o.asked {
		p.asked = append(p.asked, otocColumn{index, column.kind})
	}
}

func (p *otocProblem) Columns() int { return len(p.asked) }

// Constant is true if A or B cannot move. For q < N any other A reaches all strings of its size, of both signs.
func (p *otocProblem) Constant() bool {
	return p.Stationary().Frozen(p.operators[0].size) || p.Stationary().Frozen(p.b)
}

// otocSigns returns s and s′ with F = s·E and C = 1 + s′·E. A string of size a squares to (−1)^(a(a−1)/2), and A
// commutes with B up to (−1)^(ab + shared).
func otocSigns(a, b int) (correlator, anticommutator int) {
	exchange := walk.Sign(a % 2 * b)
	return walk.Sign(a/2+b/2) * exchange, exchange
}

func (p *otocProblem) signs(o operator) (correlator, anticommutator int) {
	return otocSigns(o.size, p.b)
}

func (p *otocProblem) Values(prec near.Prec, means []near.Number) []near.Number {
	one := near.Int(1)
	values := make([]near.Number, len(p.asked))
	for i, column := range p.asked {
		sign, exchange := p.signs(p.operators[column.operator])
		mean := means[column.operator]
		switch column.kind {
		case correlator:
			values[i] = prec.Mul(mean, near.Int(sign))
		case anticommutator:
			values[i] = prec.Add(one, prec.Mul(mean, near.Int(exchange)))
		case rescaledLog:
			f := prec.Mul(mean, near.Int(sign))
			values[i] = prec.Log(prec.Mul(prec.Add(one, f), near.Int(p.N)))
		}
	}
	return values
}

func (p *otocProblem) Exact(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error) {
	var start []near.Number
	for _, o := range p.operators {
		start = append(start, near.Int(walk.Sign(o.shared)))
	}
	return atEitherEnd(ctx, p, t, rounding, start...)
}

func (p *otocProblem) Plateau(prec near.Prec) (means []near.Number) {
	for _, o := range p.operators {
		means = append(means, p.Stationary().Parity(prec, o.size, p.b))
	}
	return means
}

func (p *otocProblem) ExactWork(t clock.Time, _ float64) Work {
	if !t.IsInf() || p.Constant() {
		return Work{}
	}
	return parityWork(p.Model, p.operators[0].size, p.b, len(p.asked))
}

// parityWork is that of Stationary.Parity and a number of products with its result.
func parityWork(m walk.Model, a, b, uses int) Work {
	if m.Stationary().Spreads(a) {
		return Work{Bits: min(float64(m.N), near.LongestFraction), Products: 20 * float64(uses), Numbers: 32}
	}
	shortest := float64(min(a, b, m.N-a, m.N-b))
	return Work{Bits: 2 * shortest * math.Log2(float64(m.N)), Products: 4 * float64(uses), Numbers: 32}
}

// ExtraBits allows for the late decay of F, and for C and the logarithm, which start near zero.
func (p *otocProblem) ExtraBits(t clock.Time) (early, decay float64) {
	if slices.ContainsFunc(p.asked, func(c otocColumn) bool { return c.kind != correlator }) {
		early = max(0, math.Log2(float64(p.N))+max(0, -p.Guess().Age(t))-2)
	}
	if p.plateau == nil {
		p.plateau = new(p.Guess().Plateau(p.operators[0].size, p.b))
	}
	first := p.operators[0]
	return early, max(0, p.Guess().Decay(first.size, p.b, first.shared, *p.plateau, t)-early)
}
