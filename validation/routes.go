package validation

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bsyk-exact/bsyk/observables"
)

var (
	bySectors = observables.Options{Method: observables.Sectors, Exponential: observables.Taylor}
	byChain   = observables.Options{Method: observables.Chain, Exponential: observables.Taylor}
	byPade    = observables.Options{Method: observables.Sectors, Exponential: observables.Pade}

	allRoutes    = []observables.Options{bySectors, byChain, byPade}
	taylorRoutes = []observables.Options{bySectors, byChain}
)

// routeCase is one observable of one model, at times from early to late.
type routeCase struct {
	n, q       int
	observable observables.Observable
}

func routeChecks(deep bool) []check {
	n, large := 60, 600
	if deep {
		n, large = 300, 10_000
	}
	entropies := []routeCase{
		{n, 4, observables.Bipartition{Lbar: n / 2}}, {n, 2, observables.Bipartition{Lbar: 7}},
		{n, 4, observables.Regions{A: 10, C: 15, Overlap: 6}}, {n / 2, 6, observables.Bipartition{Lbar: 9}},
	}
	otocs := []routeCase{{n, 4, observables.OTOC{P: 1, N: 2, M: 3}}, {n, 6, observables.OTOC{N: 1, M: 1}}}
	small := []routeCase{
		{large, 4, observables.OTOC{N: 1, M: 1}}, {large, 4, observables.Size{Initial: 2}}, {large, 4, observables.Bipartition{Lbar: 2}},
	}
	checks := []check{
		routeCheck(fmt.Sprintf("the chain, N <= %d", n), "the sectors", slices.Concat(entropies, otocs), byChain, bySectors),
		routeCheck(fmt.Sprintf("the Padé exponential, N = %d", large), "the Taylor series", small, byPade, bySectors),
	}
	for _, kernel := range []observables.Kernel{observables.Portable, observables.AVX2, observables.AVX512} {
		if runsKernel(kernel) {
			checks = append(checks, kernelCheck(kernel, n/2))
		}
	}
	return checks
}

func runsKernel(kernel observables.Kernel) bool {
	query := observables.Query{Model: observables.Model{N: 4, Q: 4}, Observable: observables.OTOC{P: 1}, Times: []observables.Time{{}}}
	_, err := observables.Estimate([]observables.Query{query}, observables.Options{Kernel: kernel})
	refusal, refused := errors.AsType[*observables.InputError](err)
	return !refused || refusal.Parameter != "kernel"
}

func kernelCheck(kernel observables.Kernel, n int) check {
	cases := []routeCase{{n, 4, observables.Bipartition{Lbar: 5}}, {n, 4, observables.OTOC{P: 1, N: 1, M: 2}}}
	return check{what: fmt.Sprintf("the %s kernel on each route, N = %d", kernel, n), against: "big.Float", required: routeDigits,
		run: func(ctx context.Context) (float64, error) {
			for _, tuned := range allRoutes {
				plain := tuned
				tuned.Kernel, plain.Kernel = kernel, observables.BigFloat
				if err := sameDigits(ctx, cases, tuned, plain); err != nil {
					return 0, err
				}
			}
			return routeDigits, nil
		}}
}

const routeDigits = 30

func routeCheck(what, against string, cases []routeCase, first, second observables.Options) check {
	return check{what: what, against: against, required: routeDigits, run: func(ctx context.Context) (float64, error) {
		return routeDigits, sameDigits(ctx, cases, first, second)
	}}
}

// tookRoute reports whether something ran, and only as asked. After a fallback, a route would be checked against itself.
func tookRoute(asked observables.Options, ran []observables.Route) bool {
	return len(ran) > 0 && !slices.ContainsFunc(ran, func(r observables.Route) bool {
		return r.Method != asked.Method || r.Exponential != asked.Exponential || asked.Kernel != "" && r.Kernel != asked.Kernel
	})
}

// sameDigits demands equal text, since both routes promise the correctly rounded value.
func sameDigits(ctx context.Context, cases []routeCase, first, second observables.Options) error {
	times := []string{"0.001", "0.7", "6"}
	for _, c := range cases {
		var values [2][][]string
		for i, options := range []observables.Options{first, second} {
			options.Digits = routeDigits
			got, ran, err := solveWithRoutes(ctx, observables.Model{N: c.n, Q: c.q}, c.observable, options, times...)
			if err != nil {
				return err
			}
			if values[i] = got; !tookRoute(options, ran) {
				return fmt.Errorf("at N = %d, q = %d, %T%+v: the routes that ran, %v, are not the one to check", c.n, c.q, c.observable, c.observable, ran)
			}
		}
		for j, t := range times {
			if !slices.Equal(values[0][j], values[1][j]) {
				return fmt.Errorf("at N = %d, q = %d, %T%+v, t = %s: %v against %v", c.n, c.q, c.observable, c.observable, t, values[0][j], values[1][j])
			}
		}
	}
	return nil
}
