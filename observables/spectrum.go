package observables

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/bsyk-exact/bsyk/internal/calibration"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/observables/internal/route"
)

// SpectrumQuery asks for the slowest decay rates of one permutation sector, among the strings of even or of odd size.
// A rate r is an eigenvalue of minus the generator, and contributes exp(−rt) to an observable.
type SpectrumQuery struct {
	Model  Model
	Sector int // from 0 to N/2; it holds the sizes from Sector to N − Sector
	Odd    bool
	Count  int
}

// Rates is the number of rates that a valid query yields: Count, or all that the sector has if those are fewer.
func (q SpectrumQuery) Rates() int { return q.problem().Rates() }

func (q SpectrumQuery) problem() problem.Spectrum {
	s := problem.Spectrum{Model: q.Model.walk(), Sector: q.Sector, Count: q.Count}
	if q.Odd {
		s.Parity = 1
	}
	return s
}

// Spectrum returns the rates of each query, ascending and with multiplicity. Each is correctly rounded, or is 0 for
// a stationary state. The route in the options is ignored. Errors are as for Compute.
func Spectrum(ctx context.Context, queries []SpectrumQuery, opts Options) ([][]string, error) {
	plan, err := planSpectrum(queries, opts)
	if err != nil {
		return nil, err
	}
	refusal := plan.limits.Check(engine.Report{Seconds: plan.cost.Seconds, Bytes: plan.cost.Bytes}, 0)
	if refusal != nil {
		const (
			timeAdvice   = "a smaller N or count, fewer digits or a higher limit would help"
			memoryAdvice = "a smaller N or fewer digits would help"
		)
		return nil, explainLimit(refusal, plan.limits, timeAdvice, memoryAdvice)
	}

	var mutex sync.Mutex
	finished := 0.0
	advance := func(share float64) {
		mutex.Lock()
		defer mutex.Unlock()
		finished += share
		if opts.Progress != nil {
			opts.Progress(min(finished, 1))
		}
	}

	rates := make([][]string, len(queries))
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(plan.workers)
	for i := 0; i < len(queries) && groupCtx.Err() == nil; i++ {
		group.Go(func() (err error) {
			p := queries[i].problem()
			sharePerRate := route.SpectrumPrice(p, plan.digits).Seconds / plan.seconds / float64(p.Rates())
			rates[i], err = p.Solve(groupCtx, plan.digits, func() { advance(sharePerRate) })
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return rates, ctx.Err()
}

func (q SpectrumQuery) check() error {
	err := cmp.Or(q.Model.Check(), q.Model.checkNoEcho(), checkModerate(q.Model.N, "a spectrum"))
	switch {
	case err != nil:
		return err
	case q.Sector < 0 || q.Sector > q.Model.N/2:
		return badInt("sector", q.Sector, "must be from 0 to N/2 = %d", q.Model.N/2)
	case q.Count < 1:
		return badInt("count", q.Count, "must be at least 1")
	}
	return nil
}

// EstimateSpectrum prices the queries without computing them. It refuses invalid ones, but none for their cost.
func EstimateSpectrum(queries []SpectrumQuery, opts Options) (Cost, error) {
	plan, err := planSpectrum(queries, opts)
	plan.cost.Seconds = plan.limits.LocalSeconds(plan.cost.Seconds)
	return plan.cost, err
}

type spectrumPlan struct {
	digits, workers int
	seconds         float64 // of processor time
	limits          engine.Limits
	cost            Cost
}

// planSpectrum runs queries side by side, as far as the memory allows.
func planSpectrum(queries []SpectrumQuery, opts Options) (spectrumPlan, error) {
	plan := spectrumPlan{
		digits: cmp.Or(opts.Digits, defaultDigits),
		limits: opts.limits(),
	}
	if err := checkDigits(plan.digits); err != nil {
		return plan, err
	}
	if opts.Threads < 0 {
		return plan, badInt("threads", opts.Threads, "cannot be negative")
	}

	var largest engine.Price
	fixed := float64(engine.BaseBytes)
	for _, q := range queries {
		if err := q.check(); err != nil {
			return plan, err
		}
		p := route.SpectrumPrice(q.problem(), plan.digits)
		plan.seconds += p.Seconds
		fixed += float64(q.Rates()) * float64(plan.digits+32)
		largest = engine.Price{Seconds: max(largest.Seconds, p.Seconds), Bytes: max(largest.Bytes, p.Bytes)}
	}

	plan.workers = max(1, min(cmp.Or(opts.Threads, runtime.GOMAXPROCS(0)), len(queries)))
	for plan.workers > 1 && fixed+float64(plan.workers)*largest.Bytes > plan.limits.Memory() {
		plan.workers--
	}
	wall := max(largest.Seconds, plan.seconds/calibration.Speedup(min(plan.workers, runtime.GOMAXPROCS(0))))
	plan.cost = Cost{
		Seconds: wall * calibration.Factor(calibration.Spectrum),
		Bytes:   fixed + float64(plan.workers)*largest.Bytes,
		Routes:  []string{"sectors/inertia"},
	}
	return plan, nil
}
