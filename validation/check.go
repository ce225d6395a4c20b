// Package validation checks the solver against things that do not share its derivation.
// docs/validation.md lists them.
package validation

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables"
)

// check compares the solver with something independent. It is one line of the report.
type check struct {
	what, against string
	required      float64 // the least agreement that passes
	unit          string  // what the agreement counts; empty for digits
	// run returns the worst agreement over its cases. An error fails the check.
	run func(ctx context.Context) (float64, error)
}

// solve asks the solver for one observable. The result is indexed by time, then by value.
func solve(ctx context.Context, model observables.Model, observable observables.Observable,
	options observables.Options, times ...string) ([][]string, error) {
	values, _, err := solveWithRoutes(ctx, model, observable, options, times...)
	return values, err
}

// solveWithRoutes is solve, and also returns the routes that ran.
func solveWithRoutes(ctx context.Context, model observables.Model, observable observables.Observable,
	options observables.Options, times ...string) ([][]string, []observables.Route, error) {
	parsed, err := observables.ParseTimes(times...)
	if err != nil {
		return nil, nil, err
	}
	query := observables.Query{Model: model, Observable: observable, Times: parsed}
	result, err := observables.Compute(ctx, []observables.Query{query}, options)
	if err != nil {
		return nil, nil, fmt.Errorf("at N = %d, q = %d, %T%+v: %w", model.N, model.Q, observable, observable, err)
	}
	return result.Values[0], result.Evolutions, nil
}

// number reads a value that the solver printed, or any other decimal, with bits to spare.
// Text that is no finite number gives a ball that agrees with nothing.
func number(text string) bigmath.Ball {
	value, _, err := big.ParseFloat(text, 10, uint(4*len(text)+1024), big.ToNearestEven)
	if err != nil {
		value = new(big.Float).SetInf(false)
	}
	return bigmath.Exact(value)
}

// fromFloat is x as a ball. NaN gives one that agrees with nothing.
func fromFloat(x float64) bigmath.Ball {
	if math.IsNaN(x) {
		x = math.Inf(1)
	}
	return bigmath.Exact(big.NewFloat(x))
}

// agreeingDigits is −log10 of the largest relative difference between two balls, from 0 to at most limit.
// An exact zero agrees only with an exact zero.
func agreeingDigits(got, want bigmath.Ball, limit float64) float64 {
	return digitsOnScale(got, want, want.Abs(), limit)
}

// digitsOnScale is agreeingDigits with the difference measured against scale, for values that may vanish.
func digitsOnScale(got, want bigmath.Ball, scale bigmath.Mag, limit float64) float64 {
	difference := bigmath.Prec(64).Sub(got, want).Abs()
	if difference.IsZero() {
		return limit
	}
	digits := (scale.Log2() - difference.Log2()) * math.Log10(2)
	if math.IsNaN(digits) {
		return 0
	}
	return max(0, min(digits, limit))
}
