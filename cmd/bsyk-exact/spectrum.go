package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/observables"
)

func spectrumCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "spectrum",
		Summary: "the slowest decay rates of a sector",
		Description: `Prints the slowest rates for each N, sector and parity, with multiplicity, from index 0.
A rate r adds exp(-r t) to an observable, and 0 is a stationary state.

Examples:
  bsyk-exact spectrum -N 1000 --sector 0 --parity odd --count 5
  bsyk-exact spectrum -N 100 -q 6 --sector 0:3 --parity even,odd`,
		Flags: slices.Concat(modelFlags, []cmdline.Flag{
			{Name: "sector", Kind: cmdline.List, Default: "0", Usage: "sectors from 0 to N/2, a `LIST` of numbers, ranges and all"},
			{Name: "parity", Kind: cmdline.List, Default: "odd", Usage: "the sizes of the strings, a `LIST` of even and odd"},
			{Name: "count", Default: "5", Usage: "print the `K` slowest rates, or all of them if a sector has fewer"},
		}, runFlags),
		Action: runner(planSpectrum),
	}
}

// spectrumRequest is a task with one row for each rate of each query.
type spectrumRequest []observables.SpectrumQuery

func planSpectrum(args cmdline.Arguments) (spectrumRequest, error) {
	models, err := parseModels(args)
	if err != nil {
		return nil, err
	}
	parities, err := parseParities(args)
	if err != nil {
		return nil, err
	}
	count, err := grid.Integer("count", args.Value("count"), 1, maxRows)
	if err != nil {
		return nil, err
	}
	var r spectrumRequest
	for _, model := range models {
		list := grid.IntegerList{Flag: "sector", Max: model.N / 2, MaxName: "N/2", DefaultStep: 1,
			Words: []grid.Word{{Name: "all", First: 0, Last: model.N / 2}}}
		sectors, err := list.Parse(args.Values("sector"))
		if err != nil {
			return nil, err
		}
		if len(r)+len(sectors)*len(parities) > maxCases {
			return nil, errTooManyCases
		}
		for _, sector := range sectors {
			for _, parity := range parities {
				r = append(r, observables.SpectrumQuery{Model: model, Sector: sector, Odd: parity == "odd", Count: count})
			}
		}
	}
	switch rows, _ := r.size(); {
	case rows == 0:
		return nil, cmdline.BadValue("parity", parities[0], "sector N/2 holds only the size N/2, which has the other parity")
	case rows > maxRows:
		return nil, cmdline.BadValue("count", args.Value("count"), fmt.Sprintf("gives more than %d rows, the limit; split the run", maxRows))
	}
	return r, nil
}

func parseParities(args cmdline.Arguments) ([]string, error) {
	var parities []string
	for text := range strings.SplitSeq(strings.Join(args.Values("parity"), ","), ",") {
		parity, err := choice("parity", text, "even", "odd")
		if err != nil {
			return nil, err
		}
		if slices.Contains(parities, parity) {
			return nil, cmdline.BadValue("parity", text, "name each parity once")
		}
		parities = append(parities, parity)
	}
	return parities, nil
}

// size stops counting past maxRows, so that it cannot overflow.
func (r spectrumRequest) size() (rows, valuesPerRow int) {
	for _, query := range r {
		rows = min(rows+query.Rates(), maxRows+1)
	}
	return rows, 1
}

func (r spectrumRequest) estimate(_ context.Context, options observables.Options) (observables.Cost, error) {
	return observables.EstimateSpectrum(r, options)
}

func (r spectrumRequest) compute(ctx context.Context, options observables.Options) (answer, error) {
	cost, err := r.estimate(ctx, options)
	if err != nil {
		return answer{}, err
	}
	rates, err := observables.Spectrum(ctx, r, options)
	if err != nil {
		return answer{}, err
	}
	return answer{table: r.tabulate(rates), routes: cost.Routes}, nil
}

func (r spectrumRequest) tabulate(rates [][]string) table.Table {
	return table.Table{
		Columns: append(modelColumns(r[0].Model), "sector", "parity", "index", "rate"),
		Rows: func(yield func([]string) bool) {
			for i, query := range r {
				parity := "even"
				if query.Odd {
					parity = "odd"
				}
				for index, rate := range rates[i] {
					if !yield(append(modelLabel(query.Model), strconv.Itoa(query.Sector), parity, strconv.Itoa(index), rate)) {
						return
					}
				}
			}
		},
	}
}
