package eigen

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/sparse"
)

// # Late times
//
// In the symmetric form, what a probe has beyond its stationary part is uᵀe^(−tS)·(Π + Π′)·v. Π projects on the K slowest
// eigenvalues above 0, which are at least λ, and Π′ on the rest, which are at least Γ. Those add at most ‖u‖‖v‖·e^(−Γt).
//
// Take any K vectors X and rates μ ≥ λ, with the residual ρ = ‖SX − Xμ‖ and η = ‖XᵀX − 1‖, in the Frobenius norm. Let g
// be the least distance from a μ to 0 or Γ. Nothing is asked of the distances among the K, so a cluster does no harm.
// For Y = ΠX:
//
//   - ‖X − Y‖ ≤ ρ/g = θ, since S − μ shrinks nothing outside Π by more than g.
//   - ‖YᵀY − 1‖ ≤ η + θ² = ε. If ε < 1 then Y spans the range of Π, ‖Π − YYᵀ‖ ≤ ε, and ‖X‖, ‖Y‖ ≤ 2.
//   - ‖e^(−tS)·Y − Y·e^(−tμ)‖ ≤ tρ·e^(−λt), by Duhamel's formula.
//
// Going from Π to YYᵀ, then to the rates μ, and then from Y to X, shows that the slow part is
//
//	Σ (uᵀx_i)(x_iᵀv)·e^(−μ_i·t)  ±  ‖u‖‖v‖·(ε + 2tρ + 4θ)·e^(−λt).

// Vectors are a start and its probes, each with ascending indices.
type Vectors struct {
	Start  sparse.Vector
	Probes []sparse.Vector
}

// Goal guides the effort of Decays. It holds binary logarithms, and does not affect the proof.
type Goal struct {
	Earliest, Latest float64 // of the times
	Tolerance        float64
	Relative         bool // whether the tolerance shrinks in time with the slowest decay
}

// Decay is a term (Constant + Linear·t)·e^(−Rate·t) of each probe. Linear is nil if it is zero.
type Decay struct {
	Rate             bigmath.Ball // exact
	Constant, Linear []bigmath.Ball
}

// Sum encloses the sum of some decays, for each of so many probes. Their terms may cancel, so it keeps all their bits.
func Sum(decays []Decay, probes int, time *big.Rat) []near.Number {
	sums, p := make([]near.Number, probes), near.Prec(64)
	for _, d := range decays {
		for _, c := range d.Constant {
			p = max(p, near.Prec(c.Mid().Prec()))
		}
	}
	for _, d := range decays {
		w := bigmath.Prec(p) + bigmath.Prec(max(0, time.Num().BitLen()-time.Denom().BitLen()+d.Rate.Mid().MantExp(nil))) + 8
		t := w.Rat(time)
		factor := p.Exp(w.Mul(d.Rate, t).Neg())
		for i, c := range d.Constant {
			if d.Linear != nil {
				c = w.Add(c, w.Mul(d.Linear[i], t))
			}
			sums[i] = p.Add(sums[i], p.Mul(near.Of(c), factor))
		}
	}
	return sums
}

// Decays encloses uᵀ·exp(tM)·v, less its limit, at every t ≥ 0. It asks for the vectors at the precision that it needs.
func Decays(ctx context.Context, m *sparse.IntBand, vectors func(bigmath.Prec) Vectors, goal Goal) ([]Decay, error) {
	whole, err := Negate(ctx, []*sparse.IntBand{m})
	if err != nil {
		return nil, err
	}
	var decays []Decay
	var known Vectors
	var knownPrec bigmath.Prec
	cached := func(prec bigmath.Prec) Vectors {
		if prec > knownPrec {
			known, knownPrec = vectors(prec+64), prec+64
		}
		return known
	}
	for _, c := range whole.components(cached(64)) {
		found, err := c.decays(ctx, cached, goal)
		if err != nil {
			return nil, err
		}
		for _, d := range found { // at q = 2 all the rows of a sector have one rate
			if last := len(decays) - 1; last >= 0 && d.Linear == nil && decays[last].Linear == nil && decays[last].Rate.Mid().Cmp(d.Rate.Mid()) == 0 {
				for i, c := range d.Constant {
					decays[last].Constant[i] = knownPrec.Add(decays[last].Constant[i], c)
				}
			} else {
				decays = append(decays, d)
			}
		}
	}
	return decays, nil
}

func (c *component) decays(ctx context.Context, vectors func(bigmath.Prec) Vectors, goal Goal) ([]Decay, error) {
	const guardBits = 48
	nulls := c.zeros()
	if nulls == c.size {
		return nil, nil
	}
	rough := c.symmetricForm(64, vectors(64))
	sizes, largest, startNorm := make([]bigmath.Mag, len(rough.Probes)), bigmath.Pow2(0), norm(values(rough.Start))
	for i, u := range rough.Probes {
		sizes[i] = norm(values(u)).Mul(startNorm)
		largest = largest.Max(sizes[i])
	}
	if c.size == 1 {
		prec, d := bigmath.Prec(max(0, largest.Log2()-goal.Tolerance)+guardBits), Decay{Rate: bigmath.Exact(new(big.Float).SetInt(c.at(0, 0)))}
		v := c.symmetricForm(prec, vectors(prec))
		for _, u := range v.Probes {
			d.Constant = append(d.Constant, sparseDot(prec, u, values(v.Start)))
		}
		return []Decay{d}, nil
	}
	bits, solver := largest.Log2()-goal.Tolerance, NewSolver(c.Matrix, c.size)
	solver.anyOrder = true
	slow, next, err := solver.slowest(ctx, nulls, bits, goal)
	var decays []Decay
	if next != nil {
		decays = append(decays, Decay{Rate: bigmath.Exact(next), Constant: around(sizes, bigmath.Pow2(0))})
	}
	if err != nil || len(slow) == 0 {
		return decays, err
	}
	spread := max(0, solver.norm.Log2()-slow[0].Abs().Log2())
	prec := bigmath.Prec(max(0, bits+spread+max(0, goal.Latest+slow[0].Abs().Log2())) + math.Log2(float64(c.size)) + guardBits)
	for known := 4 * roughBits; known < 2*int(prec); known *= 2 { // early counts need few bits
		for i := 0; i < len(slow) && err == nil; i++ {
			slow[i], err = solver.Enclose(ctx, nulls+i, min(known, int(prec)))
		}
	}
	if err != nil {
		return nil, err
	}
	basis, err := c.eigenvectors(ctx, prec, slow)
	if err != nil {
		return nil, err
	}
	return append(decays, basis.decays(c.symmetricForm(prec+64, vectors(prec)), sizes, slow, next)...), nil
}

// roughBits is enough to tell which eigenvalues are slow.
const roughBits = 16

// slowest roughly encloses the eigenvalues from the first on that matter at the earliest time, and ends at a gap. It
// bounds the others from below, if there are any.
func (s *Solver) slowest(ctx context.Context, first int, bits float64, goal Goal) (slow []bigmath.Ball, next *big.Float, err error) {
	const gap = 1.0 / (1 << (roughBits - 6))
	cutoff := math.Log2(max(1, bits)*math.Ln2) - goal.Earliest
	for i := first; i < s.a.size; i++ {
		rate, err := s.Enclose(ctx, i, roughBits)
		if err != nil {
			return nil, nil, err
		}
		size := rate.Abs().Log2()
		if i == first && goal.Relative {
			cutoff = max(cutoff, size) + math.Log2(1+math.Exp2(-math.Abs(cutoff-size))) + gap
		}
		if size > cutoff {
			return slow, lowerEnd(rate), nil
		}
		slow, cutoff = append(slow, rate), max(cutoff, size+gap)
	}
	return slow, nil, nil
}

func lowerEnd(x bigmath.Ball) *big.Float {
	return new(big.Float).SetPrec(x.Mid().Prec()+64).SetMode(big.ToNegativeInf).Sub(x.Mid(), x.Rad().Ball().Mid())
}

// around returns balls around zero, each as wide as a size times a factor.
func around(sizes []bigmath.Mag, factor bigmath.Mag) (balls []bigmath.Ball) {
	for _, size := range sizes {
		balls = append(balls, bigmath.Ball{}.Widen(size.Mul(factor)))
	}
	return balls
}

// basis is approximate eigenvectors of a symmetric matrix.
type basis struct {
	symmetric
	vectors [][]bigmath.Ball
}

// decays applies the bound at the top of this file. The rates are the midpoints of the slow eigenvalues.
func (b basis) decays(v Vectors, sizes []bigmath.Mag, slow []bigmath.Ball, next *big.Float) (decays []Decay) {
	p := b.prec
	var residuals, skews, distances []bigmath.Ball
	var lowest []*big.Float
	for i, x := range b.vectors {
		rate, overlap := bigmath.Exact(slow[i].Mid()), sparseDot(p, v.Start, x)
		d := Decay{Rate: rate}
		for _, u := range v.Probes {
			d.Constant = append(d.Constant, p.Mul(sparseDot(p, u, x), overlap))
		}
		decays, residuals, lowest = append(decays, d), append(residuals, b.residual(x, rate)...), append(lowest, lowerEnd(slow[i]))
		for _, y := range b.vectors[:i] {
			skews = append(skews, slices.Repeat([]bigmath.Ball{dot(p, x, y)}, 2)...)
		}
		if skews, distances = append(skews, p.Sub(dot(p, x, x), bigmath.Int(1))), append(distances, rate); next != nil {
			distances = append(distances, p.Sub(bigmath.Exact(next), rate))
		}
	}
	var outside bigmath.Mag
	residual := norm(residuals)
	for _, distance := range distances {
		if outside = outside.Max(p.Quo(residual.Ball(), distance).Abs()); distance.Sign() <= 0 {
			outside = unbounded
		}
	}
	skew := norm(skews).Add(outside.Mul(outside))
	if !skew.Less(bigmath.Pow2(0)) {
		skew = unbounded
	}
	return append(decays, Decay{bigmath.Exact(slices.MinFunc(lowest, (*big.Float).Cmp)), around(sizes, skew.Add(outside.Scale(2))), around(sizes, residual.Scale(1))})
}

var unbounded = bigmath.MagOf(math.Inf(1))
