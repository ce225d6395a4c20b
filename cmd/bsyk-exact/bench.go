package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/benchmarks"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/output"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/progress"
	"github.com/bsyk-exact/bsyk/internal/units"
)

func benchCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "bench",
		Summary: "time this program beside other solvers, and count their correct digits",
		Description: `Runs a fixed set of entropy and OTOC problems, one process at a time. The default level takes minutes.
Your own solver is run as "COMMAND KIND N DIGITS TIME...". For each time it prints S_AC and S_AD
at lbar = N/2 if KIND is entropy, or F_xy if KIND is otoc.

Examples:
  bsyk-exact bench --level small
  bsyk-exact bench --json bench.json --plot bench.png
  bsyk-exact bench --peers none --solver 'mine=python3 solver.py'`,
		Flags: []cmdline.Flag{
			{Name: "level", Default: "default", Usage: "`LEVEL` is small, default or large"},
			{Name: "peers", Kind: cmdline.List, Default: "all", Usage: "each of `PEERS` is all, none, bigfloat, arb, mpmath or scipy"},
			{Name: "solver", Kind: cmdline.List, Usage: "enter your own solver as `NAME=COMMAND`"},
			{Name: "timeout", Default: auto, Usage: "stop a run after `TIME`, and skip that solver's larger problems; auto is 8s, or 20m at level large"},
			{Name: "threads", Default: auto, Usage: "give this program `K` threads; auto is one for each core"},
			{Name: "format", Default: "table", Usage: "`FORMAT` is table or json"},
			{Name: "output", Alias: "o", Usage: "write `FILE`, atomically, instead of standard output"},
			{Name: "json", Usage: "also write the report as JSON to `FILE`"},
			{Name: "plot", Usage: "also draw `FILE`, a .png, .svg or .pdf"},
			{Name: "quiet", Kind: cmdline.Switch, Usage: "show no progress"},
		},
		Action: bench,
	}
}

func bench(ctx context.Context, args cmdline.Arguments) error {
	options, err := benchOptions(args)
	if err != nil {
		return err
	}
	outputs, err := benchOutputs(args)
	if err != nil {
		return err
	}
	report, err := runSuite(ctx, options, args.Has("quiet"))
	if err != nil {
		return err
	}
	for _, out := range outputs { // one that fails must not cost the others
		err = errors.Join(err, out.destination.Write(ctx, func(w io.Writer) error { return out.write(w, report) }))
	}
	if err != nil {
		return err
	}
	for _, r := range report.Results {
		if r.Solver == benchmarks.Own && r.Status == benchmarks.Failed {
			return fmt.Errorf("%s failed on %v: %s", r.Solver, r.Problem, r.Note)
		}
	}
	return nil
}

func runSuite(ctx context.Context, options benchmarks.Options, quiet bool) (benchmarks.Report, error) {
	if !quiet {
		meter := progress.Start(os.Stderr, "bench")
		defer meter.Stop()
		options.Progress = meter.Set
	}
	return benchmarks.Run(ctx, options)
}

func benchOptions(args cmdline.Arguments) (o benchmarks.Options, err error) {
	if o.Level, err = choice("level", args.Value("level"), "small", "default", "large"); err != nil {
		return o, err
	}
	if o.Peers, err = benchPeers(args.Values("peers")); err != nil {
		return o, err
	}
	if o.Entries, err = benchEntries(args.Values("solver")); err != nil {
		return o, err
	}
	if text := args.Value("timeout"); strings.TrimSpace(text) != auto {
		if o.Timeout, err = units.ParseDuration(text); err != nil {
			return o, cmdline.BadValue("timeout", text, err.Error())
		}
		if o.Timeout == 0 {
			return o, cmdline.BadValue("timeout", text, "must be finite, or a slow solver would never finish")
		}
	}
	if text := args.Value("threads"); strings.TrimSpace(text) != auto {
		if o.Threads, err = grid.Integer("threads", text, 1, maxThreads); err != nil {
			return o, err
		}
	}
	o.Executable, err = os.Executable()
	return o, err
}

func benchPeers(lists []string) ([]string, error) {
	var named []string
	for word := range strings.SplitSeq(strings.Join(lists, ","), ",") {
		name, err := choice("peers", word, append([]string{"all", "none"}, benchmarks.Peers()...)...)
		if err != nil {
			return nil, err
		}
		named = append(named, name)
	}
	return slices.DeleteFunc(benchmarks.Peers(), func(peer string) bool {
		return !slices.Contains(named, peer) && !slices.Contains(named, "all")
	}), nil
}

func benchEntries(texts []string) (entries []benchmarks.Entry, err error) {
	taken := append(benchmarks.Peers(), benchmarks.Own)
	for _, text := range texts {
		name, command, _ := strings.Cut(text, "=")
		switch name = strings.TrimSpace(name); {
		case name == "" || name != cmdline.OneLine(name) || strings.TrimSpace(command) == "":
			return nil, cmdline.BadValue("solver", text, "must be NAME=COMMAND, such as 'mine=python3 solver.py'")
		case slices.Contains(taken, name):
			return nil, cmdline.BadValue("solver", text, "that name is taken; choose another")
		}
		taken, entries = append(taken, name), append(entries, benchmarks.Entry{Name: name, Command: command})
	}
	return entries, nil
}

// benchOutput is one form of the report and where it goes.
type benchOutput struct {
	destination output.Destination
	write       func(io.Writer, benchmarks.Report) error
}

// benchOutputs checks every destination before the minutes of work.
func benchOutputs(args cmdline.Arguments) ([]benchOutput, error) {
	format, err := choice("format", args.Value("format"), "table", formatJSON)
	if err != nil {
		return nil, err
	}
	writers := map[string]func(io.Writer, benchmarks.Report) error{"output": writeBenchTable, "json": writeBenchJSON}
	if format == formatJSON {
		writers["output"] = writeBenchJSON
	}
	if args.Has("plot") {
		picture, err := chart.FormatOf(args.Value("plot"))
		if err != nil {
			return nil, cmdline.BadValue("plot", args.Value("plot"), err.Error())
		}
		writers["plot"] = func(w io.Writer, report benchmarks.Report) error { return benchFigure(report).Write(w, picture) }
	}
	var outputs []benchOutput
	var taken []string
	for _, flag := range []string{"output", "json", "plot"} {
		path := args.Value(flag)
		if !args.Has(flag) && flag != "output" {
			continue
		} else if !args.Has(flag) {
			path = "-"
		}
		destination, err := output.Check(path)
		if err != nil {
			return nil, cmdline.BadValue(flag, path, err.Error())
		}
		absolute, _ := filepath.Abs(path)
		if slices.Contains(taken, absolute) {
			return nil, cmdline.BadValue(flag, path, "another output goes there; choose another file")
		}
		taken, outputs = append(taken, absolute), append(outputs, benchOutput{destination, writers[flag]})
	}
	warnOfOutputName(args, formatJSON)
	warnOfFileName("--json", args.Value("json"), formatJSON)
	return outputs, nil
}

func writeBenchJSON(w io.Writer, report benchmarks.Report) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		FormatVersion int    `json:"format_version"`
		Program       string `json:"program"`
		Version       string `json:"version"`
		benchmarks.Report
	}{formatVersion, programName, version(), report})
}
