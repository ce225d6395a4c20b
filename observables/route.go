package observables

import (
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/sparse"
)

// Route is one way to evolve in time.
type Route struct {
	Method      Method
	Exponential Exponential
	// Kernel is BigFloat, whichever was asked for, where the numbers are too long for the tuned kernels.
	// It is empty for work taken from a checkpoint that does not record its kernel.
	Kernel Kernel
}

// String spells the route like "chain/taylor/avx512". An empty kernel is "unknown".
func (r Route) String() string {
	if r.Kernel == "" {
		r.Kernel = "unknown"
	}
	return string(r.Method) + "/" + string(r.Exponential) + "/" + string(r.Kernel)
}

// exactRoute names how the rows that need no evolution are found.
const exactRoute = "exact"

func (b *batch) routeOn(kernel sparse.Kernel) Route {
	return Route{b.reduction.method, b.evolver.name(), Kernel(kernel)}
}

// withRoute adds to a set of routes, which is sorted by name.
func withRoute(routes []Route, route Route) []Route {
	if !slices.Contains(routes, route) {
		routes = append(routes, route)
		slices.SortFunc(routes, func(a, b Route) int { return strings.Compare(a.String(), b.String()) })
	}
	return routes
}
