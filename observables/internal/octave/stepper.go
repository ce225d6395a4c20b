package octave

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/exponentials/pade"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// Plan is what the systems of one goal share.
type Plan struct {
	times  []*big.Rat
	effort Effort
	budget float64 // the binary logarithm of the error that one step may add
	// shared makes the scheme and its Legendre coefficients, when the first system needs them.
	shared func() (*pade.Scheme, [][]bigmath.Complex)
	// stricter, if set, goes on with a saved state that is in its own layout.
	stricter *Plan
}

// NewPlan takes at least one time. The times must be positive and ascending.
func NewPlan(times []*big.Rat, tolerance float64, effort Effort) *Plan {
	shared := sync.OnceValues(func() (*pade.Scheme, [][]bigmath.Complex) {
		scheme := pade.NewScheme(pade.Poles(effort.Order), bigmath.Prec(effort.Bits))
		return scheme, scheme.Legendre()
	})
	return &Plan{times: times, effort: effort, budget: tolerance - stepShareBits, shared: shared}
}

// Loosened returns a plan for systems that need less. It hands a state that p has saved back to p.
func (p *Plan) Loosened(tolerance float64, effort Effort) *Plan {
	loose := NewPlan(p.times, tolerance, effort)
	loose.stricter = p
	return loose
}

func (p *Plan) withExactRows(rows int) *Plan {
	changed := *p
	changed.effort.ExactRows = rows
	return &changed
}

func (p *Plan) lastTime() *big.Rat {
	return p.times[len(p.times)-1]
}

// stepper is one system on its way through the times.
type stepper struct {
	*Plan
	System
	*workspace
	others []*workspace // of any further threads
	// asking guards the functions of the System, which need not be safe for concurrent use.
	asking *sync.Mutex

	prec         bigmath.Prec
	half         int       // H, the diagonals on either side of the main one
	conservative bool      // whether every row adds up to zero
	edges        []int     // as from Effort.Edges
	regions      []*region // each after its inner one

	scheme                 *pade.Scheme
	check, next            weights
	legendre               []weights
	valueGain              bigmath.Mag // bounds Σ|φ_j(θ)|
	poles, ones, minusOnes bundle
	poleSize, poleError    bigmath.Mag
	minusOne               number

	now    *big.Rat
	step   float64     // its length is 2^step, cut to five bits
	error  bigmath.Mag // of the vector at the time now
	values []bigmath.Ball

	// observe sees each step before it is taken, and is given the time at its end.
	observe func(end *big.Rat)
	shifting
}

// Values encloses the probes of one system. They come in order of time, and within one time in the order of the
// probes. It is safe to call for several systems at once.
func (p *Plan) Values(ctx context.Context, system System, run taylor.Run) ([]bigmath.Ball, error) {
	s, err := p.resume(system, run)
	if err != nil {
		return nil, err
	}
	if run.KernelUsed != nil {
		run.KernelUsed(s.kernel())
	}
	s.hire(func(wanted int) int { return min(wanted, run.Threads-1) })

	for len(s.pending()) > 0 {
		if s.settle() {
			break
		}
		err := ctx.Err()
		if run.Checkpoint != nil {
			err = cmp.Or(run.Checkpoint(err != nil, s.save), err)
		}
		if err != nil {
			return nil, err
		}

		s.hire(run.MoreThreads)
		s.advance()
		if run.Progress != nil {
			run.Progress(pade.Progress(s.now, p.lastTime()))
		}
	}
	return s.values, nil
}

func (p *Plan) newStepper(system System, kernel sparse.Kernel) *stepper {
	scheme, legendre := p.shared()
	s := &stepper{
		Plan:      p,
		System:    system,
		workspace: newWorkspace(newMachine(len(scheme.Poles), p.effort.Bits, kernel), len(system.Matrix.Offsets)),
		asking:    new(sync.Mutex),
		half:      len(system.Matrix.Offsets) / 2,
		scheme:    scheme,
		now:       new(big.Rat),
		step:      p.effort.FirstStep,
	}
	s.prec = bigmath.Prec(s.floatBits()) + recurrencePrec(max(p.effort.Degree, system.StartDegree))
	s.observe = s.record
	s.gain = bigmath.Pow2(0)
	s.loadScheme(legendre)

	s.conservative = s.conserves()
	if s.half > 0 { // A diagonal matrix has no drift to carry a block.
		s.edges = p.effort.Edges(system.Matrix.Size, s.roughRows())
	}
	s.regions = s.layOut()
	if s.leavesOut(system.Matrix.Size) {
		s.step -= stiffStartBits
	}

	var start [][]bigmath.Ball
	for _, r := range s.regions {
		start = append(start, s.start(r))
	}
	s.error = s.store(start)
	return s
}

// loadScheme converts the constants of a step to the machine's numbers.
func (s *stepper) loadScheme(legendre [][]bigmath.Complex) {
	s.check = s.newWeights(s.scheme.Check)
	s.next = s.newWeights(s.scheme.Next)
	for _, coefficient := range legendre {
		s.legendre = append(s.legendre, s.newWeights(coefficient))
		for _, c := range coefficient {
			s.valueGain = s.valueGain.Add(c.Abs())
		}
	}

	s.loadPoles()

	// Both arithmetics hold ±1 exactly.
	s.ones, _ = s.pack(slices.Repeat([]bigmath.Complex{{Re: bigmath.Int(1)}}, s.width))
	s.minusOnes, _ = s.pack(slices.Repeat([]bigmath.Complex{{Re: bigmath.Int(-1)}}, s.width))
	s.minusOne, _ = s.number(bigmath.Int(-1))
}

// length is h, the exact length of the next step.
func (s *stepper) length() bigmath.Ball {
	step := pade.StepNear(s.step)
	return bigmath.Int(int64(step.Mantissa)).Scale(int64(step.Exponent))
}

// advance takes one step and chooses the next.
func (s *stepper) advance() {
	controller := pade.Controller{
		Order:              s.effort.Order,
		Budget:             s.budget,
		Shortest:           s.effort.FirstStep - mostShrinking,
		Longest:            s.longestStep(),
		MostShrinking:      math.Inf(1), // Shortest alone ends the retries
		MostRetries:        math.MaxInt,
		FactorizationSteps: 4,
		GrowthInNoise:      s.growthInNoise(),
	}
	_ = controller.Advance(context.Background(), s) // only Try could fail, and it never does
}

// The next four methods make a pade.Stepper.

func (s *stepper) LogStep() float64 { return s.step }
func (s *stepper) Left() *big.Rat   { return new(big.Rat).Sub(s.lastTime(), s.now) }

func (s *stepper) SetLogStep(log float64) {
	if log < s.step {
		s.shortenedAt = s.age()
	}
	s.step = log
}

func (s *stepper) Try(context.Context) (pade.Trial, error) {
	o := s.compute()
	return pade.Trial{Error: o.time.Log2(), Noise: s.noise(o.space), Take: func() { s.take(o) }}, nil
}

// take records the times within a step and moves to its end. Since exp(tM) contracts, the error so far is carried along
// without growing, and each step adds its own.
func (s *stepper) take(o outcome) {
	s.error = s.error.Add(o.time).Add(o.space)
	length := pade.Length(pade.StepNear(s.step))
	if s.error == unbounded {
		length = s.lastTime() // nothing more can be learnt, so pass all the times at once
	}

	end := new(big.Rat).Add(s.now, length)
	s.observe(end)
	s.now = end
	rounding := s.store(o.next)
	s.error = s.error.Add(rounding)
}
