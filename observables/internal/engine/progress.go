package engine

import "sync"

// progress adds up the finished parts of the estimated work.
type progress struct {
	mutex       sync.Mutex
	done, total float64
	report      func(fraction float64)
}

// stretch returns the callback for one stretch of work.
func (p *progress) stretch(seconds float64) func(fraction float64) {
	reported := 0.0
	return func(fraction float64) {
		if gained := (fraction - reported) * seconds; p.report != nil && (gained > 0.01 || fraction == 1) {
			p.mutex.Lock()
			defer p.mutex.Unlock()
			p.done, reported = p.done+gained, fraction
			p.report(min(1, p.done/p.total))
		}
	}
}
