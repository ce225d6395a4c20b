// Package run carries out a request: it estimates or computes, cross-checks, and delivers the table and the plot.
package run

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/progress"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/tableplot"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

// Request is what a command makes of its flags.
type Request interface {
	Size() (rows, valuesPerRow int)
	Estimate(context.Context, observables.Options) (observables.Cost, error)
	// Compute refuses work beyond the limits in the options before it starts any.
	Compute(context.Context, observables.Options) (Answer, error)
}

// Tabular is a Request that knows its columns in advance, so a plot of others is refused before any work.
type Tabular interface {
	Columns() []string
}

// Answer is a finished table and how it was obtained.
type Answer struct {
	Table      table.Table
	Figure     *chart.Figure // nil if the table decides its own plot
	Routes     []string
	Evolutions []observables.Route // the routes that --cross-check can check
	Bits       int                 // 0 if the route does not report its precision
	Merged     json.RawMessage     // the description of the checkpoint, if merge made the table
	Note       string              // what the user should know of the table, if anything

	checkedBy []string // the routes of a cross-check that agreed
	shortfall error    // why the command fails although its table is whole
}

// Action returns the action of a command that has settings.TableFlags, and reads its other flags with parse.
func Action[R Request](parse func(cmdline.Arguments) (R, error)) cmdline.Action {
	return func(ctx context.Context, args cmdline.Arguments) error {
		s, err := settings.Parse(args, args.Value("checkpoint"))
		if err != nil {
			return err
		}
		work, err := parse(args)
		if err != nil {
			return err
		}
		return Do(ctx, work, s)
	}
}

// Do carries out a request as the settings say.
func Do(ctx context.Context, work Request, s settings.Settings) error {
	if tabular, ok := work.(Tabular); ok {
		if err := s.Style.Check(tabular.Columns()); err != nil {
			return err
		}
	}
	if s.CrossCheck {
		work = crossChecked{work, s.Quiet}
	}

	if s.DryRun {
		return printEstimate(ctx, work, s)
	}
	options := s.Options
	shard := s.Options.Shard
	need := TableBytes(work, options.Digits)
	limit := float64(options.MaxMemory)
	if limit > 0 && need > limit && shard.Count == 0 {
		return cmdline.BadValue("max-memory", units.Bytes(limit),
			fmt.Sprintf("the table alone needs about %s; ask for fewer rows or digits, or raise the limit",
				units.Bytes(need)))
	}

	BoundHeap(options.MaxMemory)
	stop := progress.Show(s.Record.Command, s.Quiet, &options.Progress)
	answer, err := work.Compute(ctx, options)
	stop()
	if err != nil {
		return err
	}
	if shard.Count == 0 {
		return answer.deliver(ctx, s)
	}

	if !s.Quiet {
		program.Say(fmt.Sprintf("shard %d/%d is done; when all are, merge %s gives the table",
			shard.Index, shard.Count, cmdline.Quote(options.Checkpoint.Dir)))
	}
	return nil
}

func (a Answer) deliver(ctx context.Context, s settings.Settings) error {
	h := header{
		Stamp:       program.NewStamp(s.Record),
		Merged:      a.Merged,
		Conventions: conventions,
		Digits:      s.Options.Digits,
		Routes:      append([]string{}, a.Routes...),
		CheckedBy:   a.checkedBy,
		Bits:        a.Bits,
	}
	if err := settings.WriteTable(ctx, s.Delivery, h, a.Table); err != nil {
		return err
	}
	if a.Note != "" && !s.Quiet {
		program.Say("note: " + a.Note)
	}
	return errors.Join(a.shortfall, s.Draw(ctx, func() (chart.Figure, error) {
		if a.Figure != nil {
			return *a.Figure, nil
		}
		return tableplot.Figure(ctx, a.Table, s.Options.Digits, s.Style)
	}))
}

// TableBytes estimates the memory that holds the finished values.
func TableBytes(work Request, digits int) float64 {
	const perRow, perValue = 24, 24 // a slice header; a string header, sign, point and exponent
	rows, values := work.Size()
	return float64(rows) * float64(perRow+values*(perValue+digits))
}

// ballast is never touched, so it takes no memory itself. Without it, a run on many small systems would collect its
// garbage every few megabytes, and take half as long again.
var ballast []byte

// BoundHeap has the collector work harder near the limit; left alone it lets the heap reach twice the live data.
func BoundHeap(limit int64) {
	const smallest = 64 << 20 // below this the runtime's own needs would keep the collector busy
	if limit >= smallest && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit / 10 * 9)
	}
	if ballast == nil && (limit == 0 || limit >= 4*smallest) {
		ballast = make([]byte, 16<<20)
	}
}

// header is what a JSON table says about itself.
type header struct {
	program.Stamp
	Merged      json.RawMessage   `json:"merged,omitempty"`
	Conventions map[string]string `json:"conventions"`
	Digits      int               `json:"digits"`
	Routes      []string          `json:"routes"`
	CheckedBy   []string          `json:"cross_check_routes,omitempty"`
	Bits        int               `json:"working_precision_bits,omitempty"`
}

// conventions is docs/conventions.md in brief, for a file that has travelled without it.
var conventions = map[string]string{
	"fermions":    "{psi_j, psi_k} = 2 delta_jk, so psi^2 = 1",
	"hamiltonian": "H(t) = i^(q/2) sum over j1 < ... < jq of J_j1...jq(t) psi_j1 ... psi_jq",
	"variance":    "mean of J(t) J(t') = delta(t - t') / N^(q-1), times sigma_J (q-1)! if sigma_J is given",
	"entropy":     "annealed Renyi-2: S = -ln(mean of tr rho^2), natural logarithm",
	"I3":          "(N/2) ln 2 - S_AC - S_AD",
	"regions":     "input A has a sites, output C has c, and they share overlap; lbar means a = c = overlap = N - lbar",
	"rounding":    "to nearest, ties to even, from a proved enclosure; 0 is an exact zero",
}
