package main

import (
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/machine"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/output"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

const (
	maxThreads = 4096
	auto       = "auto"
	formatCSV  = "csv"
	formatJSON = "json"
)

// runFlags belong to every command that calls run.
var runFlags = []cmdline.Flag{
	{Name: "digits", Default: "30", Usage: "print `D` correctly rounded significant digits"},
	{Name: "output", Alias: "o", Usage: "write `FILE`, atomically, instead of standard output"},
	{Name: "format", Default: formatCSV, Usage: "`FORMAT` is csv or json"},
	{Name: "plot", Usage: "also draw the table in `FILE`, a .png, .svg or .pdf"},
	{Name: "quiet", Kind: cmdline.Switch, Usage: "show no progress or notes"},
	{Name: "threads", Default: auto, Usage: "use `K` threads; auto is one for each core"},
	{Name: "max-time", Default: "24h", Usage: "refuse a request estimated to take over `TIME`: 90s, 10m, 7d, inf"},
	{Name: "max-memory", Default: auto, Usage: "refuse a request estimated to need over `SIZE`: 500M, 16G, inf; auto is this machine's"},
	{Name: "dry-run", Kind: cmdline.Switch, Usage: "print the estimated cost and stop"},
}

// routeFlags belong to every command that evolves in time.
var routeFlags = []cmdline.Flag{
	{Name: "method", Default: auto, Usage: "`METHOD` is auto, sectors or chain; all give the same digits"},
	{Name: "exponential", Default: auto, Usage: "`EXPONENTIAL` is auto, taylor or pade; all give the same digits"},
	{Name: "kernel", Default: auto, Usage: "`KERNEL` is auto, portable, bigfloat, avx2 or avx512; all give the same digits"},
	crossCheckFlag,
}

// settings say how to carry out a task and where its table goes.
type settings struct {
	options       observables.Options
	destination   output.Destination
	plot          plotFile
	format        string
	quiet, dryRun bool
}

// parseSettings reads runFlags, and routeFlags if the command has them. It also warns of likely slips.
func parseSettings(args cmdline.Arguments) (settings, error) {
	s := settings{quiet: args.Has("quiet"), dryRun: args.Has("dry-run")}
	var err error
	if s.options.Digits, err = grid.Integer("digits", args.Value("digits"), 1, observables.MaxDigits); err != nil {
		return s, err
	}
	if s.format, err = choice("format", args.Value("format"), formatCSV, formatJSON); err != nil {
		return s, err
	}
	if err = parseRoute(args, &s.options); err != nil {
		return s, err
	}
	if err = parseResources(args, &s.options); err != nil {
		return s, err
	}
	if err = parseCheckpoint(args, &s.options); err != nil {
		return s, err
	}
	if s.plot, err = parsePlotFile(args); err != nil {
		return s, err
	}
	s.plot.digits = s.options.Digits
	if args.Has("output") {
		if s.destination, err = output.Check(args.Value("output")); err != nil {
			return s, cmdline.BadValue("o", args.Value("output"), err.Error())
		}
	}
	warnOfSlips(args)
	return s, nil
}

func parseRoute(args cmdline.Arguments, options *observables.Options) error {
	if !args.Has("method") {
		return nil
	}
	method, err := choice("method", args.Value("method"), auto, observables.Sectors, observables.Chain)
	if err != nil {
		return err
	}
	exponential, err := choice("exponential", args.Value("exponential"), auto, observables.Taylor, observables.Pade)
	if err != nil {
		return err
	}
	kernel, err := choice("kernel", args.Value("kernel"),
		auto, observables.Portable, observables.BigFloat, observables.AVX2, observables.AVX512)
	if err != nil {
		return err
	}
	if method != auto {
		options.Method = method
	}
	if exponential != auto {
		options.Exponential = exponential
	}
	if kernel != auto {
		options.Kernel = kernel
	}
	return nil
}

func parseResources(args cmdline.Arguments, options *observables.Options) (err error) {
	if text := args.Value("threads"); strings.TrimSpace(text) == auto {
		options.Threads = machine.Threads()
	} else if options.Threads, err = grid.Integer("threads", text, 1, maxThreads); err != nil {
		return err
	}
	if options.MaxTime, err = units.ParseDuration(args.Value("max-time")); err != nil {
		return cmdline.BadValue("max-time", args.Value("max-time"), err.Error())
	}
	if text := args.Value("max-memory"); strings.TrimSpace(text) == auto {
		options.MaxMemory = machine.Memory()
	} else if options.MaxMemory, err = units.ParseBytes(text); err != nil {
		return cmdline.BadValue("max-memory", text, err.Error())
	}
	return nil
}

// choice returns the allowed word that text spells.
func choice[Word ~string](flag, text string, allowed ...Word) (Word, error) {
	word := Word(strings.ToLower(strings.TrimSpace(text)))
	if slices.Contains(allowed, word) {
		return word, nil
	}
	names := make([]string, len(allowed))
	for i, name := range allowed {
		names[i] = string(name)
	}
	return "", cmdline.BadValue(flag, text, "must be one of "+strings.Join(names, ", "))
}
