package taylor

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/exponentials/pade"
	"github.com/bsyk-exact/bsyk/sparse"
)

// stepper is one system on its way through the times of a Pade. Its vector is that of the system over 2^exponent, so
// that it starts within ±1.
type stepper struct {
	*Pade
	effort   PadeEffort
	scheme   *pade.Scheme
	solver   *sparse.Solver
	probes   []sparse.Vector
	rows     []int // of all probes, in order
	exponent int64
	budget   float64 // the binary logarithm of the error that one step may add

	now    *big.Rat
	step   sparse.Scale
	error  bigmath.Mag // of the vector at the time now
	values []bigmath.Ball
}

func (p *Pade) newStepper(system System, hardware sparse.Hardware) (*stepper, error) {
	if p.times[0].Sign() < 0 || !slices.IsSortedFunc(p.times, (*big.Rat).Cmp) {
		return nil, errors.New("taylor: the times are not positive and ascending")
	}

	s := &stepper{Pade: p, probes: system.Probes, now: new(big.Rat)}
	var weight bigmath.Mag // the most by which a probe magnifies an error in the vector
	for _, u := range system.Probes {
		sum, _ := u.Norms()
		weight = weight.Max(sum)
		for _, entry := range u {
			s.rows = append(s.rows, entry.Index)
		}
	}
	_, largest := system.Start.Norms()
	if math.IsInf(largest.Log2(), 1) || math.IsInf(weight.Log2(), 1) {
		return nil, errors.New("taylor: a vector is not finite")
	}

	if !largest.IsZero() {
		s.exponent = int64(math.Ceil(largest.Log2()))
	}
	start := make(sparse.Vector, len(system.Start))
	for i, entry := range system.Start {
		start[i] = sparse.Entry{Index: entry.Index, Value: entry.Value.Scale(-s.exponent)}
	}

	size := max(p.goal.Tolerance, weight.Log2()+float64(s.exponent))
	s.budget = p.goal.Tolerance - size - stepShareBits
	s.effort = p.goal.Effort(size, log2(p.lastTime()))
	s.SetLogStep(s.effort.FirstStep)

	bits := bigmath.Prec(s.effort.Bits)
	s.scheme = p.scheme(s.effort.Order, bits)
	s.solver, s.error = sparse.NewSolver(system.Matrix.IntBand(), s.scheme.Rational, start, bits, hardware)
	return s, nil
}

func (s *stepper) length() *big.Rat { return pade.Length(s.step) }

// advance takes one step and chooses the next.
func (s *stepper) advance(ctx context.Context) error {
	controller := pade.Controller{
		Order:              s.effort.Order,
		Budget:             s.budget,
		Shortest:           math.Inf(-1), // the goal's rate may be wrong by far
		Longest:            s.effort.LongestStep,
		MostShrinking:      3,
		MostRetries:        12,
		FactorizationSteps: 2,
		GrowthInNoise:      1,
	}
	return controller.Advance(ctx, s)
}

// The next four methods make a pade.Stepper.

func (s *stepper) LogStep() float64 {
	return math.Log2(float64(s.step.Mantissa)) + float64(s.step.Exponent)
}

func (s *stepper) SetLogStep(log float64) { s.step = pade.StepNear(log) }

func (s *stepper) Left() *big.Rat { return new(big.Rat).Sub(s.lastTime(), s.now) }

func (s *stepper) Try(ctx context.Context) (pade.Trial, error) {
	// The solves aim solveBits below the budget. A defect within noiseBits of the rounding may be nothing else.
	const solveBits, noiseBits = 6, 2
	pass, err := s.solver.Apply(ctx, s.step, s.rows, s.budget-s.scheme.SolveGain.Log2()-solveBits)
	if err != nil {
		return pade.Trial{}, err
	}

	approximation, solves := s.scheme.Errors(pass)
	noise := solves.Add(pass.Rounding).Mul(s.scheme.DefectGain)
	take := func() {
		s.complete(pass)
		s.solver.Accept()
	}
	return pade.Trial{Error: approximation.Log2(), Noise: noise.Log2() + noiseBits, Take: take}, nil
}

// complete records the times within a step and moves to its end. Since exp(tM) contracts, the error so far is
// carried along without growing, and each step adds its own.
func (s *stepper) complete(pass sparse.Pass) {
	approximation, solves := s.scheme.Errors(pass)
	s.error = s.error.Add(approximation).Add(solves)

	end := new(big.Rat).Add(s.now, s.length())
	s.record(end, s.error, pass.Solutions)
	s.now = end
	s.error = s.error.Add(pass.Rounding)
}

// record appends the values at the times up to end, from the solutions of the step that starts now. The vector is
// within the given error of the polynomial that they define, which is zero if they are nil.
//
// Only the midpoints of a probe meet the solutions. Its radii meet the true vector, whose entries are below 2.
func (s *stepper) record(end *big.Rat, vectorError bigmath.Mag, solutions [][]bigmath.Complex) {
	pending := s.times[len(s.values)/len(s.probes):]
	if pending[0].Cmp(end) > 0 {
		return
	}

	polynomials := make([][]bigmath.Ball, len(s.probes))
	radii := make([]bigmath.Mag, len(s.probes))
	for i, u := range s.probes {
		for _, entry := range u {
			radii[i] = radii[i].Add(entry.Value.Abs().Mul(vectorError)).Add(entry.Value.Rad().Scale(1))
		}
		if len(u) > 0 && solutions != nil {
			polynomials[i] = s.polynomial(u, solutions)
			solutions = solutions[len(u):]
		}
	}

	short := bigmath.Prec(s.effort.Bits)
	for _, fraction := range s.scheme.Fractions(pending, s.now, end) {
		for i, polynomial := range polynomials {
			value := s.scheme.Prec.Horner(polynomial, fraction)
			value = short.Add(value, bigmath.Ball{}) // drops the bits that only the cancellation needed
			s.values = append(s.values, value.Widen(radii[i]).Scale(s.exponent))
		}
	}
}

// polynomial is a probe's value along a step, in powers of θ. The solutions start with those at the probe's rows.
func (s *stepper) polynomial(u sparse.Vector, solutions [][]bigmath.Complex) []bigmath.Ball {
	prec := s.scheme.Prec
	alphas := make([]bigmath.Complex, len(s.scheme.Poles))
	for i, entry := range u {
		weight := bigmath.Exact(entry.Value.Mid())
		for j, w := range solutions[i] {
			alphas[j] = prec.ComplexAdd(alphas[j], prec.ComplexScale(w, weight))
		}
	}
	return s.scheme.Polynomial(alphas)
}
