package run

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/output"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

// costReport is what --dry-run prints.
type costReport struct {
	FormatVersion int      `json:"format_version"`
	Rows          int      `json:"rows"`
	Seconds       float64  `json:"seconds"`
	Bytes         float64  `json:"bytes"`
	Routes        []string `json:"routes"`
	Bits          int      `json:"working_precision_bits,omitempty"`
	Slowdown      float64  `json:"slowdown"`
	WithinLimits  bool     `json:"within_limits"`
}

// printEstimate writes to standard output even with -o: an estimate must not replace a table.
func printEstimate(ctx context.Context, work Request, s settings.Settings) error {
	cost, err := work.Estimate(ctx, s.Options)
	if err != nil {
		return err
	}
	cost.Bytes = max(cost.Bytes, TableBytes(work, s.Options.Digits))
	exceeded := exceededLimits(cost, s.Options)
	rows, _ := work.Size()
	report := costReport{
		FormatVersion: program.FormatVersion,
		Rows:          rows,
		Seconds:       min(cost.Seconds, math.MaxFloat64), // JSON has no infinity
		Bytes:         min(math.Ceil(cost.Bytes), math.MaxFloat64),
		Routes:        append([]string{}, cost.Routes...),
		Bits:          cost.Bits,
		Slowdown:      s.Options.Slowdown(),
		WithinLimits:  len(exceeded) == 0,
	}

	if !report.WithinLimits && !s.Quiet {
		program.Say("note: without --dry-run, " + strings.Join(exceeded, " and ") + " would refuse this request")
	}
	if s.Format == settings.JSON {
		return output.Destination{}.Write(ctx, func(w io.Writer) error { return json.NewEncoder(w).Encode(report) })
	}
	text := fmt.Sprintf("rows: %d\ntime: %s\nmemory: %s\nroute: %s\n",
		rows, units.Seconds(report.Seconds), units.Bytes(report.Bytes), strings.Join(report.Routes, ", "))
	if report.Bits > 0 {
		text += fmt.Sprintf("precision: %d bits\n", report.Bits)
	}
	text += fmt.Sprintf("slowdown: %.3g\n", report.Slowdown)
	return output.Destination{}.WriteString(ctx, text)
}

// exceededLimits names the flags whose limit cost passes.
func exceededLimits(cost observables.Cost, options observables.Options) (flags []string) {
	if options.MaxTime > 0 && cost.Seconds > options.MaxTime.Seconds() {
		flags = append(flags, "--max-time")
	}
	if options.MaxMemory > 0 && cost.Bytes > float64(options.MaxMemory) {
		flags = append(flags, "--max-memory")
	}
	return flags
}
