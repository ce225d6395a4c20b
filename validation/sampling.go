package validation

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/internal/definition"
)

const (
	allowedErrors = 4    // how many standard errors a sample mean may be off
	sampleSlack   = 1e-6 // the accuracy of one sample, which matters for a quantity that does not fluctuate
)

// experiment pairs measurements on one unitary with the solver's values for their averages.
type experiment struct {
	measurements []func(definition.Unitary) float64
	names        []string
	expected     []float64
}

func (e *experiment) add(name string, measurement func(definition.Unitary) float64, expected float64) {
	e.measurements, e.names, e.expected = append(e.measurements, measurement), append(e.names, name), append(e.expected, expected)
}

// addPurities takes the entropies S_AC and S_AD of some regions.
func (e *experiment) addPurities(n int, r observables.Regions, entropies []string) {
	input, output := definition.Span(0, r.A), definition.Overlapping(r.A, r.C, r.Overlap)
	for i, sites := range []definition.Sites{output, definition.Span(0, n) &^ output} {
		name := fmt.Sprintf("the purity %s of regions %v", [2]string{"AC", "AD"}[i], r)
		e.add(name, definition.Purity(n, input, sites), math.Exp(-number(entropies[i]).Float64()))
	}
}

// addQubitPurities takes the entropies S_AC and S_AD of the first l/2 qubits.
func (e *experiment) addQubitPurities(n, l int, entropies []string) {
	input := definition.Span(0, l/2)
	for i, output := range []definition.Sites{input, definition.Span(l/2, (n-l)/2)} {
		name := fmt.Sprintf("the purity %s at l = %d", [2]string{"AC", "AD"}[i], l)
		e.add(name, definition.QubitPurity(n, input, output), math.Exp(-number(entropies[i]).Float64()))
	}
}

// run fails if a mean is outside its error bars, and otherwise returns the decimal places that agree.
func (e *experiment) run(draw func(*rand.Rand) definition.Unitary, samples int) (float64, error) {
	worst := float64(oracleDigits)
	for i, estimate := range definition.Sample(draw, samples, e.measurements...) {
		difference := math.Abs(estimate.Mean - e.expected[i])
		if !(difference <= allowedErrors*estimate.Error+sampleSlack) {
			return 0, fmt.Errorf("%s is %.5f, but the samples give %.5f ± %.5f", e.names[i], e.expected[i], estimate.Mean, estimate.Error)
		}
		worst = min(worst, -math.Log10(difference))
	}
	return worst, nil
}

func samplingChecks(deep bool) []check {
	// The bias is proportional to the step and the error bars to samples^(−1/2), so the two shrink together.
	samples, stepSquare := 1000, 0.002
	if deep {
		samples, stepSquare = 9*samples, stepSquare/3
	}
	var checks []check
	for _, m := range []smallModel{{6, 2, "", "0.06"}, {6, 4, "0.5", "0.7"}, {6, 6, "", "1000"}} {
		checks = append(checks, check{
			what:     fmt.Sprintf("OTOCs and purities, N = %d, q = %d", m.n, m.q),
			against:  fmt.Sprintf("%d random Hamiltonians, within %d standard errors", samples, allowedErrors),
			required: 1,
			run: func(ctx context.Context) (float64, error) {
				e, err := brownianExperiment(ctx, m)
				if err != nil {
					return 0, err
				}
				return e.run(m.definition().Brownian(number(m.time).Float64(), stepSquare), samples)
			},
		})
	}
	for _, ensemble := range []observables.Ensemble{observables.Unitary, observables.Parity} {
		checks = append(checks, haarSamplingCheck(ensemble, 2*samples))
	}
	return checks
}

func brownianExperiment(ctx context.Context, m smallModel) (*experiment, error) {
	model, err := m.solver()
	if err != nil {
		return nil, err
	}
	e := new(experiment)
	for _, o := range []observables.OTOC{{N: 1, M: 1}, {P: 1}, {P: 1, N: 2}} {
		values, err := solve(ctx, model, o, observables.Options{}, m.time)
		if err != nil {
			return nil, err
		}
		a, b := definition.Span(0, o.P+o.N), definition.Overlapping(o.P+o.N, o.P+o.M, o.P)
		e.add(fmt.Sprintf("F(%d,%d,%d)", o.P, o.N, o.M), definition.OTOC(m.n, a, b), number(values[0][0]).Float64())
	}
	for _, r := range []observables.Regions{{A: 3, C: 3, Overlap: 3}, {A: 2, C: 2, Overlap: 2}, {A: 3, C: 1, Overlap: 1}} {
		values, err := solve(ctx, model, r, observables.Options{}, m.time)
		if err != nil {
			return nil, err
		}
		e.addPurities(m.n, r, values[0])
	}
	return e, nil
}

// haarSamplingCheck works at N = 6, where the two ensembles differ by many standard errors.
// A unitary that mixes the parities has no doubled state of fermions, so it is cut between qubits, at even l.
func haarSamplingCheck(ensemble observables.Ensemble, samples int) check {
	const n = 6
	return check{
		what:     fmt.Sprintf("Haar purities, N = %d, %s ensemble", n, ensemble),
		against:  fmt.Sprintf("%d random unitaries, within %d standard errors", samples, allowedErrors),
		required: 2,
		run: func(ctx context.Context) (float64, error) {
			var e experiment
			for l := 1; l < n; l++ {
				values, err := observables.Haar(ctx, n, n-l, ensemble, oracleDigits)
				if err != nil {
					return 0, err
				}
				if ensemble == observables.Parity {
					e.addPurities(n, observables.Regions{A: l, C: l, Overlap: l}, values)
				} else if l%2 == 0 {
					e.addQubitPurities(n, l, values)
				}
			}
			return e.run(definition.Haar(n, ensemble == observables.Parity), samples)
		},
	}
}
