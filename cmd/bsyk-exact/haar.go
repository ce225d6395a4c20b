package main

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

const haarRoute = "closed-form"

var ensembleFlag = cmdline.Flag{
	Name: "ensemble", Kind: cmdline.List, Default: "unitary,parity",
	Usage: "a `LIST` of unitary (the whole space) and parity (within each fermion parity)",
}

func haarCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "haar",
		Summary: "the same entropies for a Haar-random evolution operator",
		Description: `Prints S_AC, S_AD and I3 for each N, lbar and ensemble.
The model conserves fermion parity, so q = 4 tends to the parity rows.

Examples:
  bsyk-exact haar -N 400 --lbar all
  bsyk-exact haar -N 10,1e6 --lbar 3 --ensemble parity --digits 50`,
		Flags:  slices.Concat([]cmdline.Flag{fermionsFlag, lbarFlag, ensembleFlag}, runFlags),
		Action: runner(planHaar),
	}
}

// haarRequest is a task with one row for each element.
type haarRequest []haarRow

type haarRow struct {
	n, lbar  int
	ensemble observables.Ensemble
}

func planHaar(args cmdline.Arguments) (haarRequest, error) {
	ensembles, err := parseEnsembles(args)
	if err != nil {
		return nil, err
	}
	counts, err := parseFermions(args)
	if err != nil {
		return nil, err
	}
	lbars, err := parseLbars(args, counts)
	if err != nil {
		return nil, err
	}
	var r haarRequest
	for i, n := range counts {
		for _, lbar := range lbars[i] {
			for _, ensemble := range ensembles {
				r = append(r, haarRow{n, lbar, ensemble})
			}
		}
	}
	return r, nil
}

func parseEnsembles(args cmdline.Arguments) ([]observables.Ensemble, error) {
	var ensembles []observables.Ensemble
	for _, text := range strings.Split(strings.Join(args.Values("ensemble"), ","), ",") {
		ensemble, err := choice("ensemble", text, observables.Unitary, observables.Parity)
		if err != nil {
			return nil, err
		}
		if slices.Contains(ensembles, ensemble) {
			return nil, cmdline.BadValue("ensemble", text, "name each ensemble once")
		}
		ensembles = append(ensembles, ensemble)
	}
	return ensembles, nil
}

func (r haarRequest) size() (rows, valuesPerRow int) {
	return len(r), len(entropyColumns)
}

// estimate times one row and scales it. The faster of two tries leaves out constants that are computed once.
func (r haarRequest) estimate(ctx context.Context, options observables.Options) (observables.Cost, error) {
	var tries [2]time.Duration
	for i := range tries {
		start := time.Now()
		if _, err := r[len(r)/3].values(ctx, options.Digits); err != nil {
			return observables.Cost{}, err
		}
		tries[i] = time.Since(start)
	}
	rounds := max(1, float64(len(r))/float64(min(workers(options), runtime.GOMAXPROCS(0))))
	return observables.Cost{
		Seconds: rounds * min(tries[0], tries[1]).Seconds(),
		Bytes:   tableBytes(r, options.Digits),
		Routes:  []string{haarRoute},
	}, nil
}

// refuseIfSlow applies --max-time. A few rows are quicker to compute than to estimate.
func (r haarRequest) refuseIfSlow(ctx context.Context, options observables.Options) error {
	const fewRows = 8
	if options.MaxTime == 0 || len(r) <= fewRows {
		return nil
	}
	cost, err := r.estimate(ctx, options)
	if err != nil || cost.Seconds <= options.MaxTime.Seconds() {
		return err
	}
	return cmdline.BadValue("max-time", options.MaxTime.String(),
		fmt.Sprintf("this needs about %s; ask for fewer rows or digits, or raise the limit", units.Seconds(cost.Seconds)))
}

func (r haarRequest) compute(ctx context.Context, options observables.Options) (answer, error) {
	if err := r.refuseIfSlow(ctx, options); err != nil {
		return answer{}, err
	}
	values := make([][]string, len(r))
	var mutex sync.Mutex
	finished := 0
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(workers(options))
	for i := 0; i < len(r) && groupCtx.Err() == nil; i++ {
		group.Go(func() (err error) {
			values[i], err = r[i].values(groupCtx, options.Digits)
			mutex.Lock()
			defer mutex.Unlock()
			if finished++; options.Progress != nil {
				options.Progress(float64(finished) / float64(len(r)))
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return answer{}, err
	}
	return answer{table: r.tabulate(values), routes: []string{haarRoute}}, ctx.Err()
}

func (r haarRequest) tabulate(values [][]string) table.Table {
	return table.Table{
		Columns: slices.Concat([]string{"N", "lbar", "ensemble"}, entropyColumns),
		Rows: func(yield func([]string) bool) {
			for i, row := range r {
				if !yield(slices.Concat(cells(row.n, row.lbar), []string{string(row.ensemble)}, values[i])) {
					return
				}
			}
		},
	}
}

func (row haarRow) values(ctx context.Context, digits int) ([]string, error) {
	return observables.Haar(ctx, row.n, row.lbar, row.ensemble, digits)
}

func workers(options observables.Options) int {
	if options.Threads > 0 {
		return options.Threads
	}
	return runtime.GOMAXPROCS(0)
}
