package problem

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// With an imperfect echo the walk loses weight. The echo is the weight that is left, and so the OTOC of A with the
// empty string. Each problem here is a plain one on that walk, with the echo as its last output.

// EchoOTOC is the problem of F, the echo and their quotient. It evolves A, since F is no longer symmetric in A and B.
func EchoOTOC(m walk.Model, a, b, shared int) Problem { return echoOTOC{echo{m, a}, b, shared} }

// EchoSize is the problem of the mean and the variance of the size, normalised by the echo, and of the echo.
func EchoSize(m walk.Model, initial int) Problem { return echoSize{echo{m, initial}} }

// echo is what those problems share: a string of a sites.
type echo struct {
	walk.Model
	a int
}

func (e echo) fades() bool {
	return e.IsNoisy() && e.a > 0 || e.Fades() && !e.Stationary().Frozen(e.a)
}

func (e echo) Columns() int { return 3 }

func (e echo) otoc(b, shared int) *otocProblem {
	return newOTOC(e.Model, e.a, b, shared)
}

// plateau appends the echo to the outputs of the plain problem, which it only asks for if they do not fade.
func (e echo) plateau(prec near.Prec, plain Evolving, outputs int) []near.Number {
	if e.fades() {
		return make([]near.Number, outputs+1)
	}
	return append(plain.Plateau(prec), near.Int(1))
}

// reductions joins each of the given ones with the echo's of the same method.
func (e echo) reductions(plain []*Reduction) (joined []*Reduction) {
	for _, ofEcho := range e.otoc(0, 0).Reductions(clock.Time{}, 0) {
		i := slices.IndexFunc(plain, func(r *Reduction) bool { return r.Method == ofEcho.Method })
		if i >= 0 {
			joined = append(joined, join(plain[i], ofEcho))
		}
	}
	return joined
}

// join has the systems and the outputs of two reductions on the same sizes, which the same exponentials serve.
func join(first, second *Reduction) *Reduction {
	both := joint{first, second}
	r := *first
	r.Systems += second.Systems
	r.Outputs += second.Outputs
	r.Probed += second.Probed
	r.Rows = both.rows
	r.Build = both.build
	r.Hops = nil
	if first.Hops != nil && second.Hops != nil {
		r.Hops = &Hops{Rest: join(first.Hops.Rest, second.Hops.Rest), Decay: both.hopDecay}
	}
	if first.Smooth != nil {
		r.Smooth = &Smooth{Build: both.buildSmooth, Sharpness: first.Smooth.Sharpness, Sides: both.sides}
		if first.Smooth.Fading != nil && second.Smooth.Fading != nil {
			r.Smooth.Fading = new(*first.Smooth.Fading) // The echo fades as its string does, and no deeper.
			r.Smooth.Fading.Build = both.buildFading
			r.Smooth.Fading.Growing = both.growing
		}
	}
	return &r
}

// joint numbers the systems and the outputs of its second reduction after those of its first.
type joint struct{ first, second *Reduction }

// owner finds the reduction that a system belongs to, and its index there.
func (j joint) owner(index int) (*Reduction, int) {
	if index < j.first.Systems {
		return j.first, index
	}
	return j.second, index - j.first.Systems
}

// pad gives a system empty probes for the outputs of the other reduction.
func (j joint) pad(index int, probes []sparse.Vector) []sparse.Vector {
	if index < j.first.Systems {
		return append(probes, make([]sparse.Vector, j.second.Outputs)...)
	}
	return append(make([]sparse.Vector, j.first.Outputs), probes...)
}

func (j joint) rows(index int) float64 {
	r, i := j.owner(index)
	return r.Rows(i)
}

func (j joint) hopDecay(index int) *big.Rat {
	r, i := j.owner(index)
	return r.Hops.Decay(i)
}

func (j joint) sides(index int) float64 {
	r, i := j.owner(index)
	return r.Smooth.Sides(i)
}

func (j joint) build(index int, prec bigmath.Prec) taylor.System {
	r, i := j.owner(index)
	system := r.Build(i, prec)
	system.Probes = j.pad(index, system.Probes)
	return system
}

func (j joint) buildSmooth(index int, prec bigmath.Prec) octave.System {
	r, i := j.owner(index)
	system := r.Smooth.Build(i, prec)
	system.Probes = j.pad(index, system.Probes)
	return system
}

func (j joint) buildFading(index int, prec bigmath.Prec) octave.Fading {
	r, i := j.owner(index)
	system := r.Smooth.Fading.Build(i, prec)
	system.Probes = j.pad(index, system.Probes)
	return system
}

func (j joint) growing(index int) float64 {
	r, i := j.owner(index)
	return r.Smooth.Fading.Growing(i)
}

// echoOTOC has the output of an otocProblem, and then the echo.
type echoOTOC struct {
	echo
	b, shared int
}

func (p echoOTOC) plain() *otocProblem { return p.otoc(p.b, p.shared) }

func (p echoOTOC) Name() string { return "echo of " + p.plain().Name() }

func (p echoOTOC) Constant() bool { return !p.fades() && p.plain().Constant() }

func (p echoOTOC) Values(prec near.Prec, outputs []near.Number) []near.Number {
	f := p.plain().Values(prec, outputs)[0]
	return []near.Number{f, outputs[1], prec.Quo(f, outputs[1])}
}

func (p echoOTOC) Exact(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error) {
	switch {
	case t.IsInf() && p.fades():
		return p.faded(ctx, rounding)
	case !IsExact(p, t):
		return p.withSizeKept(ctx, t, rounding)
	}
	return atEitherEnd(ctx, p, t, rounding, near.Int(walk.Sign(p.shared)), near.Int(1))
}

func (p echoOTOC) ExactWork(t clock.Time, bits float64) Work {
	return fadedWork(p, t, bits, p.plain())
}

func (p echoOTOC) Plateau(prec near.Prec) []near.Number { return p.plateau(prec, p.plain(), 1) }

func (p echoOTOC) ExtraBits(t clock.Time) (fixed, decay float64) {
	if p.Stationary().Frozen(p.a) || p.Stationary().Frozen(p.b) {
		return 0, p.Guess().Fading(p.a, t)
	}
	guess := p.Guess()
	return 0, max(guess.Decay(p.a, p.b, p.shared, guess.Plateau(p.a, p.b), t), guess.Fading(p.a, t))
}

func (p echoOTOC) Reductions(earliest clock.Time, bits float64) []*Reduction {
	return p.reductions(p.plain().Reductions(earliest, bits))
}

// echoSize has the outputs of a sizeProblem, unless the size cannot change, and then the echo.
type echoSize struct{ echo }

func (p echoSize) plain() sizeProblem { return sizeProblem{p.Model, p.a} }

func (p echoSize) Name() string { return "echo of " + p.plain().Name() }

func (p echoSize) Constant() bool { return !p.fades() && p.plain().Constant() }

func (p echoSize) Values(prec near.Prec, outputs []near.Number) []near.Number {
	echo := outputs[len(outputs)-1]
	if p.plain().Constant() {
		return []near.Number{near.Int(p.a), {}, echo}
	}
	normalised := []near.Number{prec.Quo(outputs[0], echo), prec.Quo(outputs[1], echo)}
	return append(p.plain().Values(prec, normalised), echo)
}

func (p echoSize) Exact(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error) {
	if t.IsInf() && p.fades() {
		return p.faded(ctx, rounding)
	}
	return atEitherEnd(ctx, p, t, rounding, append(p.plain().start(), near.Int(1))...)
}

func (p echoSize) ExactWork(t clock.Time, bits float64) Work {
	return fadedWork(p, t, bits, p.plain())
}

func (p echoSize) Plateau(prec near.Prec) []near.Number {
	if p.plain().Constant() {
		return []near.Number{{}} // the problem is not constant, so the echo fades
	}
	return p.plateau(prec, p.plain(), 2)
}

func (p echoSize) ExtraBits(t clock.Time) (fixed, decay float64) {
	fixed, _ = p.plain().ExtraBits(t)
	return fixed + max(0, -math.Log2(p.Guess().JumpingShare())), p.Guess().Fading(p.a, t)
}

func (p echoSize) Reductions(earliest clock.Time, bits float64) []*Reduction {
	if p.plain().Constant() {
		return p.otoc(0, 0).Reductions(earliest, bits)
	}
	return p.reductions(p.plain().Reductions(earliest, bits))
}
