package observables

import (
	"cmp"
	"context"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// Ensemble is a set of random unitaries.
type Ensemble string

// The ensembles.
const (
	// Unitary is the Haar measure on the whole Hilbert space.
	Unitary Ensemble = "unitary"
	// Parity is the Haar measure within each fermion parity. The model tends to it for q = 4 and N ≥ 6.
	Parity Ensemble = "parity"
)

// Haar returns S_AC, S_AD and I3 of the bipartition with lbar sites in B, averaged over an ensemble.
func Haar(ctx context.Context, n, lbar int, ensemble Ensemble, digits int) ([]string, error) {
	model := Model{N: n, Q: 2}
	_, badRegion := Bipartition{lbar}.problem(model)
	if err := cmp.Or(model.Check(), badRegion, checkDigits(digits)); err != nil {
		return nil, err
	}
	if ensemble != Unitary && ensemble != Parity {
		return nil, &InputError{"ensemble", string(ensemble), "must be unitary or parity"}
	}
	small := min(lbar, n-lbar)
	p := entropyProblem{model, small, small, small}
	if p.constant() {
		return p.exact(ctx, Time{}, digits)
	}
	return decideAll(ctx, digits, func(prec bigmath.Prec) []bigmath.Ball {
		return p.values(prec, haarOverlaps(prec, n, small, ensemble))
	})
}

// haarOverlaps returns 2^l·exp(−S_AC) and 2^(N/2)·exp(−S_AD) for 0 < l < N.
func haarOverlaps(prec bigmath.Prec, n, l int, ensemble Ensemble) []bigmath.Ball {
	one := bigmath.Int(1)
	// strings counts the strings on so many sites other than the empty one.
	strings := func(sites int) bigmath.Ball { return prec.Sub(one.Scale(int64(sites)), one) }
	if ensemble == Unitary {
		share := prec.Quo(strings(l), strings(n))
		return []bigmath.Ball{prec.Add(one, prec.Mul(share, strings(l))), prec.Add(one, prec.Mul(share, strings(n-l)))}
	}
	var share bigmath.Ball // of the even strings other than the empty and the full one, those within l sites
	if l > 1 {
		share = prec.Quo(strings(l-1), strings(n-2).Scale(1))
	}
	return []bigmath.Ball{
		prec.Add(prec.Add(one, one.Scale(int64(2*l-n-1))), prec.Mul(share, strings(l-1))),
		prec.Add(bigmath.Int(3).Scale(-1), prec.Mul(share, strings(n-l-1))),
	}
}
