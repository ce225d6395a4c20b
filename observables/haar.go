package observables

import (
	"cmp"
	"context"

	"github.com/bsyk-exact/bsyk/observables/internal/problem"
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
	_, badRegion := Bipartition{lbar}.problem(model.walk())
	if err := cmp.Or(model.Check(), checkModerate(n, "Haar values"), badRegion, checkDigits(digits)); err != nil {
		return nil, err
	}
	if ensemble != Unitary && ensemble != Parity {
		return nil, &InputError{"ensemble", string(ensemble), "must be unitary or parity"}
	}
	return problem.Haar(ctx, n, lbar, ensemble == Parity, digits)
}
