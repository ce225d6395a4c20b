package observables

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// adviseMethod adds a method that fits to a refusal for memory. Routes are chosen by their time alone, so that every
// machine takes the same. A run that has started cannot change its method.
func (r *request) adviseMethod(err error) error {
	refusal, ok := errors.AsType[*InputError](err)
	if !ok || refusal.Parameter != "max-memory" || r.Method != "" || r.Checkpoint.Started() {
		return err
	}
	for _, method := range []Method{Octaves, Sectors, Chain} {
		if r.FitsWith(string(method)) {
			advice := fmt.Sprintf("; --method %s is estimated to fit", method)
			return &InputError{refusal.Parameter, refusal.Value, refusal.Reason + advice}
		}
	}
	return err
}

// The limit at infinite N stands in for a region if each side has this many sites, and this share of N.
const (
	leastLimitSites    = 100
	greatestLimitRatio = 1000
)

// cut is the region of a Bipartition or a Page curve, with the command that takes it to infinite N.
type cut struct {
	n, size   int
	command   string
	flag      string
	densities func(Model, *big.Rat) (*Densities, error)
}

// cutOf gives a cut of no sites for any other observable.
func cutOf(query Query) cut {
	observable := query.Observable
	if mutual, ok := observable.(Mutual); ok {
		observable = mutual.Of
	}
	switch o := observable.(type) {
	case Bipartition:
		return cut{query.Model.N, o.Lbar, "limit density", "--lbar", EntropyDensities}
	case Page:
		return cut{query.Model.N, o.Region, "limit page", "--region", PageDensities}
	}
	return cut{n: query.Model.N}
}

func (c cut) smallerSide() int { return min(c.size, c.n-c.size) }

func (c cut) part() *big.Rat { return big.NewRat(int64(c.size), int64(c.n)) }

// spelling is the simple part of N that gives the size, such as N/2 or 3N/4, or else "".
func (c cut) spelling() string {
	const greatestExact, greatestRounded = 1000, 10
	part := c.part()
	for divisor := int64(greatestRounded); divisor >= 2; divisor-- {
		for multiple := int64(1); multiple < divisor; multiple++ {
			// Such a part is rounded down to whole sites, or to whole pairs.
			simple := big.NewRat(multiple, divisor)
			lost := new(big.Rat).Sub(simple, c.part())
			if lost.Sign() >= 0 && lost.Cmp(big.NewRat(2, int64(c.n))) < 0 {
				part = simple
			}
		}
	}
	switch {
	case part.Denom().Int64() > greatestExact:
		return ""
	case part.Num().Int64() == 1:
		return fmt.Sprintf("N/%v", part.Denom())
	}
	return fmt.Sprintf("%vN/%v", part.Num(), part.Denom())
}

// adviseLimit adds the limit at infinite N to a refusal for time, memory or N, if that limit serves the queries.
func adviseLimit(err error, queries []Query) error {
	refusal, ok := errors.AsType[*InputError](err)
	if !ok || !slices.Contains([]string{"max-time", "max-memory", "N"}, refusal.Parameter) {
		return err
	}
	command := limitCommand(queries)
	if command == "" {
		return err
	}
	return &InputError{refusal.Parameter, refusal.Value, refusal.Reason + "; for infinite N, use " + command}
}

// limitCommand is the command that serves the largest of the queries, or "". It has the part of N if all share one.
func limitCommand(queries []Query) string {
	if len(queries) == 0 {
		return ""
	}
	largest := slices.MaxFunc(queries, func(a, b Query) int {
		return cmp.Or(cmp.Compare(a.Model.N, b.Model.N), cmp.Compare(cutOf(a).smallerSide(), cutOf(b).smallerSide()))
	})
	if !hasLimit(largest) {
		return ""
	}

	c := cutOf(largest)
	part := c.spelling()
	hasOtherSize := func(query Query) bool { return query.Model.N == c.n && cutOf(query).size != c.size }
	if part == "" || slices.ContainsFunc(queries, hasOtherSize) {
		return c.command
	}
	return c.command + " " + c.flag + " " + part
}

// hasLimit reports whether a query is of a large region, and Densities takes its model and all its times.
func hasLimit(query Query) bool {
	c := cutOf(query)
	if query.Model.Check() != nil || c.smallerSide() < max(leastLimitSites, c.n/greatestLimitRatio) {
		return false
	}
	densities, err := c.densities(query.Model, c.part())
	if err != nil {
		return false
	}
	return !slices.ContainsFunc(query.Times, func(t Time) bool {
		_, err := densities.Seconds(t, 1)
		return err != nil
	})
}
