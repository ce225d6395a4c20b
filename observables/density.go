package observables

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/saddle"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// Densities gives the entropies of a fixed part of the sites as N → ∞, where S = N·s + s0 + O(1/N).
//
// Each value is that of a saddle point, correctly rounded from a proved enclosure. That no other saddle is lower, and
// that the saddle gives the limit, are checked against finite N and not proved. Densities is safe for concurrent use,
// and its times share the search for saddles.
type Densities struct {
	kinds []saddle.Kind
	// problems has one for each kind, or none if one side has no sites.
	problems []*saddle.Problem
	// rate is γ, the moves that a single fermion makes in a unit of time.
	rate *big.Rat
}

// The limits of Densities. The work grows as the fourth power of the digits, and at last as the fifth of γt.
const (
	maxDensityQ      = 32
	maxDensityAge    = 100
	maxDensityDigits = 500
	// maxPartDivisor keeps a part far enough from 0, ½ and 1 for the search, in float64, to tell its saddles apart.
	maxPartDivisor = 1_000_000
)

// EntropyDensities has the values s_AC, s_AD, i3, s0_AC and s0_AD, for the Bipartition whose Lbar is a part of N from
// 0 to 1. Of these, i3 is the limit of I3/N. The N of the model is not read. An invalid request gives an *InputError.
func EntropyDensities(model Model, part *big.Rat) (*Densities, error) {
	return newDensities(model, "lbar", part, saddle.AC, saddle.AD)
}

// PageDensities has the values s and s0, for the Page curve of a region that is a part of N.
func PageDensities(model Model, part *big.Rat) (*Densities, error) {
	return newDensities(model, "region", part, saddle.Page)
}

func newDensities(model Model, parameter string, part *big.Rat, kinds ...saddle.Kind) (*Densities, error) {
	model.N = MaxN
	if err := cmp.Or(model.Check(), model.checkNoEcho(), checkPart(parameter, part)); err != nil {
		return nil, err
	}
	couplings, rate := weighCouplings(model)
	if err := checkDensityQ(model, couplings[len(couplings)-1].Q); err != nil {
		return nil, err
	}

	d := &Densities{kinds: kinds, rate: rate}
	if part.IsInt() {
		return d, nil
	}
	for _, kind := range kinds {
		d.problems = append(d.problems, saddle.New(kind, part, couplings))
	}
	return d, nil
}

func checkDensityQ(model Model, largest int) error {
	switch {
	case largest <= maxDensityQ:
		return nil
	case model.Mix != Mix{}:
		return &InputError{"mix", model.Mix.text, fmt.Sprintf("q must be at most %d for this limit", maxDensityQ)}
	}
	return badInt("q", largest, "must be at most %d for this limit", maxDensityQ)
}

func checkPart(parameter string, part *big.Rat) error {
	if part == nil {
		return &InputError{parameter, "nil", "must be a part of N from 0 to 1"}
	}
	var reason string
	switch {
	case part.Sign() < 0 || part.Cmp(big.NewRat(1, 1)) > 0:
		reason = "must be a part of N from 0 to 1"
	case isJustBeside(part, new(big.Rat)) || isJustBeside(part, big.NewRat(1, 1)):
		reason = fmt.Sprintf("each side needs at least N/%d of the sites, or none", maxPartDivisor)
	case isJustBeside(part, big.NewRat(1, 2)):
		reason = fmt.Sprintf("must be N/2, or at least N/%d away from it", maxPartDivisor)
	default:
		return nil
	}
	return &InputError{parameter, part.RatString() + " of N", reason}
}

// isJustBeside reports whether a part differs from another, but by too little.
func isJustBeside(part, other *big.Rat) bool {
	distance := new(big.Rat).Sub(part, other)
	distance.Abs(distance)
	return distance.Sign() > 0 && distance.Cmp(big.NewRat(1, maxPartDivisor)) < 0
}

// weighCouplings splits γ among them.
func weighCouplings(model Model) (couplings []saddle.Coupling, rate *big.Rat) {
	given := []walk.Coupling{{Q: model.Q, SigmaJ: model.SigmaJ}}
	if model.Mix != (Mix{}) {
		given, _ = parseCouplings(model.Mix.text)
	}
	rate = new(big.Rat)
	for _, c := range given {
		own := walk.Model{Q: c.Q, SigmaJ: c.SigmaJ}.SiteRate()
		couplings = append(couplings, saddle.Coupling{Q: c.Q, Weight: own})
		rate.Add(rate, own)
	}
	for _, c := range couplings {
		c.Weight.Quo(c.Weight, rate)
	}
	return couplings, rate
}

// isEvolved reports whether a time needs saddles.
func (d *Densities) isEvolved(t Time) bool { return !d.isAtStart(t) && !t.IsInf() }

// isAtStart reports whether a time has the values of t = 0.
func (d *Densities) isAtStart(t Time) bool { return d.problems == nil || t.exact.IsZero() }

func (d *Densities) age(t Time) *big.Rat { return new(big.Rat).Mul(d.rate, t.exact.Rat()) }

// latest is the last finite time that can be asked for, to four digits.
func (d *Densities) latest() string {
	latest := new(big.Rat).Quo(big.NewRat(maxDensityAge, 1), d.rate)
	return new(big.Float).SetRat(latest).Text('g', 4)
}

func checkDensityDigits(digits int) error {
	if digits > maxDensityDigits {
		return badInt("digits", digits, "must be at most %d for this limit", maxDensityDigits)
	}
	return checkDigits(digits)
}

func (d *Densities) checkTime(t Time) error {
	if d.isEvolved(t) && d.age(t).Cmp(big.NewRat(maxDensityAge, 1)) > 0 {
		reason := fmt.Sprintf("must be at most %s for this limit, or inf for the plateau", d.latest())
		return &InputError{"t", t.String(), reason}
	}
	return nil
}

// Seconds guesses how long At takes on one thread, apart from the search that all times share. It gives the
// *InputError that At would.
func (d *Densities) Seconds(t Time, digits int) (float64, error) {
	if err := cmp.Or(checkDensityDigits(digits), d.checkTime(t)); err != nil || !d.isEvolved(t) {
		return 0, err
	}
	seconds := 0.0
	for _, p := range d.problems {
		seconds += p.Seconds(d.age(t), firstSaddleBits(digits))
	}
	return seconds, nil
}

// At returns the values at a time. An infinite time is taken after N → ∞.
func (d *Densities) At(ctx context.Context, t Time, digits int) ([]string, error) {
	if err := cmp.Or(checkDensityDigits(digits), d.checkTime(t)); err != nil {
		return nil, err
	}
	texts, err := decideSaddles(digits, func(bits int) ([]bigmath.Ball, error) { return d.enclose(ctx, t, bits) })
	if errors.Is(err, saddle.ErrNoSaddle) || errors.Is(err, bigmath.ErrUndecided) {
		return nil, fmt.Errorf("at t = %s: %w", t, err)
	}
	return texts, err
}

func (d *Densities) enclose(ctx context.Context, t Time, bits int) ([]bigmath.Ball, error) {
	const spareBits = 96 // for what cancels in the closed forms of a small part
	prec := bigmath.Prec(bits + spareBits)
	values := make([]saddle.Values, len(d.kinds))
	for i, kind := range d.kinds {
		var err error
		switch {
		case d.isAtStart(t):
			values[i] = saddle.AtStart(kind, prec)
		case t.IsInf():
			values[i] = d.problems[i].Plateau(prec)
		default:
			values[i], err = d.problems[i].At(ctx, d.age(t), bits)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(values) == 1 {
		return []bigmath.Ball{values[0].Density, values[0].Constant}, nil
	}

	ac, ad := values[0], values[1]
	var tripartite bigmath.Ball // At the start it is exactly zero, which no difference of balls can show.
	if !d.isAtStart(t) {
		tripartite = tripartiteDensity(ac.Density, ad.Density)
	}
	return []bigmath.Ball{ac.Density, ad.Density, tripartite, ac.Constant, ad.Constant}, nil
}

// tripartiteDensity is ½·ln 2 − s_AC − s_AD. It nearly cancels at early times, so it takes all the bits of s_AD.
func tripartiteDensity(ac, ad bigmath.Ball) bigmath.Ball {
	prec := bigmath.Prec(ad.Mid().Prec())
	return prec.Sub(prec.Ln2().Scale(-1), prec.Add(ac, ad))
}

// firstSaddleBits should nearly always decide the digits.
func firstSaddleBits(digits int) int {
	const guardBits = 16
	return bigmath.DigitsToBits(digits) + guardBits
}

// decideSaddles raises the bits a few times. Each round costs several times the one before, so it stops far below
// bigmath.MaxPrec.
func decideSaddles(digits int, enclose func(bits int) ([]bigmath.Ball, error)) ([]string, error) {
	var failure error
	for _, extraBits := range []int{0, 40, 120, 300} {
		balls, err := enclose(firstSaddleBits(digits) + extraBits)
		if errors.Is(err, saddle.ErrNoSaddle) {
			failure = err
			continue
		}
		if err != nil {
			return nil, err
		}
		if texts, ok := roundBalls(balls, digits); ok {
			return texts, nil
		}
		failure = bigmath.ErrUndecided
	}
	return nil, failure
}

// roundBalls fails unless every ball decides its digits.
func roundBalls(balls []bigmath.Ball, digits int) (texts []string, ok bool) {
	for _, ball := range balls {
		text, ok := ball.Round(digits)
		if !ok {
			return nil, false
		}
		texts = append(texts, text)
	}
	return texts, true
}
