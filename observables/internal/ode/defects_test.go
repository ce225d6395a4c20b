package ode

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// checkStep takes one step, and holds its record against exact polynomials.
func checkStep(t *testing.T, s *stepper) {
	t.Helper()
	record := s.record(s.expand())
	var twins []polynomial
	for node := range s.series {
		twins = append(twins, s.twinOf(&s.series[node]))
	}
	check := func(name string, node Node, p polynomial, bound bigmath.Mag) {
		if p.norm().Cmp(exactly(bound)) > 0 {
			t.Errorf("the %s of node %d is above %v", name, node, bound.Ball())
		}
	}

	one := big.NewRat(1, 1)
	for node, twin := range twins {
		check("norm", Node(node), twin, record.norms[node])
	}
	for _, node := range s.sums {
		defect := polynomial{}.plus(one, twins[node], 0)
		for _, term := range s.terms[node] {
			defect = defect.plus(big.NewRat(int64(-term.Factor), 1), twins[term.A].times(twins[term.B]), 0)
		}
		check("defect", node, defect, record.defects[node])
	}
	for i, node := range s.unknowns {
		defect := polynomial{}.plus(one, twins[node][1:], 1)
		for k, coefficient := range twins[s.rates[i]] {
			defect = defect.plus(big.NewRat(-1, int64(k+1)), polynomial{coefficient}, k+1)
		}
		check("defect", node, defect, record.defects[node])
	}

	s.advance()
	for _, node := range s.unknowns {
		end := new(big.Rat)
		for _, coefficient := range twins[node] {
			end.Add(end, coefficient)
		}
		if !s.first(&s.series[node]).Contains(end) {
			t.Errorf("node %d does not go on from where it ended", node)
		}
	}
}

// The solutions slow down, so a later step is shorter than the one whose coefficients it overwrites.
func TestDefectsBoundTheExactOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 12 {
		s := cubicDecay().newStepper(Effort{WholeBits: random.IntN(40), Bits: random.IntN(40)})
		s.load(balls(0.5+random.Float64()/2), balls(random.Float64()/8))
		for range 3 {
			checkStep(t, s)
		}
	}
}

func TestDefectsCoverTheWorstProducts(t *testing.T) {
	f := NewField()
	c := f.Constant()
	f.Sum(Term{1000, c, c})
	s := f.newStepper(Effort{Bits: 300})
	s.load(nil, balls(0))
	s.series[c] = *s.seriesOf(1, func(p, _ int) int64 { return -halfDigit * int64(min(p, 1)) })
	checkStep(t, s)
}
