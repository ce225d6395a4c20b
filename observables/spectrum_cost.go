package observables

import (
	"cmp"
	"math"
	"runtime"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// EstimateSpectrum prices the queries without computing them. It refuses invalid ones, but none for their cost.
func EstimateSpectrum(queries []SpectrumQuery, opts Options) (Cost, error) {
	plan, err := planSpectrum(queries, opts)
	return plan.cost, err
}

type spectrumPlan struct {
	digits, workers int
	seconds         float64 // of processor time
	cost            Cost
}

// planSpectrum runs queries side by side, as far as the memory allows.
func planSpectrum(queries []SpectrumQuery, opts Options) (spectrumPlan, error) {
	plan := spectrumPlan{digits: cmp.Or(opts.Digits, 30)}
	if err := checkDigits(plan.digits); err != nil {
		return plan, err
	}
	if opts.Threads < 0 {
		return plan, badInt("threads", opts.Threads, "cannot be negative")
	}
	var largest price
	fixed := float64(baseBytes)
	for _, q := range queries {
		if err := q.check(); err != nil {
			return plan, err
		}
		p := q.price(plan.digits)
		plan.seconds, fixed = plan.seconds+p.seconds, fixed+float64(q.Rates())*float64(plan.digits+32)
		largest = price{seconds: max(largest.seconds, p.seconds), bytes: max(largest.bytes, p.bytes)}
	}
	plan.workers = max(1, min(cmp.Or(opts.Threads, runtime.GOMAXPROCS(0)), len(queries)))
	for plan.workers > 1 && fixed+float64(plan.workers)*largest.bytes > memoryLimit(opts) {
		plan.workers--
	}
	plan.cost = Cost{
		Seconds: max(largest.seconds, plan.seconds/float64(min(plan.workers, runtime.GOMAXPROCS(0)))),
		Bytes:   fixed + float64(plan.workers)*largest.bytes,
		Routes:  []string{"sectors/inertia"},
	}
	return plan, nil
}

func memoryLimit(opts Options) float64 {
	if opts.MaxMemory > 0 {
		return min(addressableBytes, float64(opts.MaxMemory))
	}
	return addressableBytes
}

func (p spectrumPlan) checkLimits(opts Options) error {
	needs := "the request needs about " + spellSeconds(p.cost.Seconds) + " and " + spellBytes(p.cost.Bytes)
	switch {
	case opts.MaxTime > 0 && p.cost.Seconds > opts.MaxTime.Seconds():
		return &InputError{"max-time", opts.MaxTime.String(), needs + "; a smaller N or count, fewer digits or a higher limit would help"}
	case p.cost.Bytes > memoryLimit(opts):
		return &InputError{"max-memory", spellBytes(memoryLimit(opts)), needs + "; a smaller N or fewer digits would help"}
	}
	return nil
}

// price is fitted to measurements. It takes no credit for clusters, whose members share their counts.
func (q SpectrumQuery) price(digits int) price {
	m, rows, rates := q.Model, float64(q.rows()), float64(q.Rates())
	half := max(0, min(float64((m.Q-2)/m.stride()), rows*2/float64(m.stride())-1))
	entryWords := log2Binomial(m.N, m.Q)/64 + 1
	terms := float64(m.Q) * float64(1+min(q.Sector, m.Q/2)/2)
	p := price{
		seconds: 1e-5 + rows*terms*(1e-7+2e-9*math.Pow(entryWords, 1.6)) + rates*roundingSeconds(float64(bigmath.DigitsToBits(digits))),
		bytes:   rows * (32 + (2*half+1)*(64+16*entryWords)),
	}
	if half == 0 {
		return p
	}
	bits := float64(bigmath.DigitsToBits(digits)) + 96
	operation := 2e-7 + 4e-9*math.Pow(bits/64, 1.7)
	counts := 6 + 2*math.Log2(bits)
	p.seconds += rows * operation * (10*half + rates*counts*(half+1)*(half+2))
	p.bytes += 2 * (rows + 2*half) * (half + 1) * (128 + bits/4)
	return p
}
