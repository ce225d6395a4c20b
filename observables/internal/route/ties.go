package route

import "github.com/bsyk-exact/bsyk/observables/internal/problem"

// BreaksTies makes an Offer an engine.TieBreaker.
func (o Offer) BreaksTies() bool { return problem.BreaksTies(o.Problem) }
