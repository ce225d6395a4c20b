package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/output"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/progress"
	"github.com/bsyk-exact/bsyk/validation/baseline"
)

const (
	compareText   = "text"
	standardInput = "-"
)

var compareFlags = []cmdline.Flag{
	{Name: "rtol", Default: "1e-10", Usage: "relative tolerance `X`; absolute where the reference is exactly 0"},
	{Name: "atol", Default: "0", Usage: "absolute tolerance `X`"},
	{Name: "sigma", Usage: "also allow `K` standard errors, from columns such as F_err"},
	{Name: "reference", Usage: "compare with the table in `FILE` instead of computing"},
	{Name: "subset", Kind: cmdline.Switch, Usage: "allow rows of --reference to be missing"},
	{Name: "strict", Kind: cmdline.Switch, Usage: "fail if any title, column or row is ignored, unchecked or missing"},
	{Name: "columns", Usage: "the `NAMES` of the columns, in order, such as t,F; - skips one"},
	{Name: "N", Usage: "the number of fermions `N`, if the file has no such column"},
	{Name: "q", Usage: "likewise `Q` (default: 4)"},
	{Name: "sigma-j", Usage: "likewise sigma_J = `X`"},
	{Name: "pnm", Usage: "likewise the operators `P,N,M`, or xy or xx (default: xy)"},
	{Name: "lbar", Usage: "likewise `LBAR`, a number or half (default: half)"},
	{Name: "regions", Usage: "likewise the regions `A,C,OVERLAP`"},
	{Name: "initial", Usage: "likewise the initial `SIZE` (default: 1)"},
	{Name: "ensemble", Usage: "likewise the Haar `ENSEMBLE`, unitary or parity"},
	{Name: "t", Usage: "likewise the `TIME`"},
	{Name: "format", Default: compareText, Usage: "the report's `FORMAT` is text, csv or json"},
	{Name: "plot", Usage: "draw the error in `FILE`: .png, .svg or .pdf"},
}

func compareCommand() cmdline.Command {
	shared := slices.DeleteFunc(slices.Clone(runFlags), func(flag cmdline.Flag) bool {
		return !slices.Contains([]string{"output", "quiet", "threads", "max-time", "max-memory"}, flag.Name)
	})
	return cmdline.Command{
		Name:    "compare",
		Summary: "count the correct digits in another solver's results",
		Description: `Reads a table of OTOCs, entropies or sizes (- is standard input), computes the true values at its
parameters and times, and reports the correct digits. Exit status: 0 pass, 1 fail, 2 bad usage or input.

Examples:
  bsyk-exact compare my_results.csv --rtol 1e-10 --strict --plot error.png
  bsyk-exact compare curve.txt --columns t,F,F_err -N 100 --pnm xy --sigma 4
  bsyk-exact compare my_results.csv --reference baseline.csv --subset`,
		Positional: []string{"FILE"},
		Flags:      slices.Concat(compareFlags, shared),
		Action:     runCompare,
	}
}

// comparison says how to compare and where the report goes.
type comparison struct {
	options           baseline.Options
	format            string
	destination, plot output.Destination
	plotFormat        chart.Format // empty if there is no plot
}

func runCompare(ctx context.Context, args cmdline.Arguments) error {
	c, err := parseComparison(args)
	if err != nil {
		return err
	}
	boundHeap(c.options.Compute.MaxMemory)
	report, err := c.compare(ctx, args)
	if err != nil {
		return err
	}
	if err := c.destination.Write(ctx, func(w io.Writer) error { return writeComparison(w, report, c.format, args) }); err != nil {
		return err
	}
	if c.format == formatCSV && !args.Has("quiet") { // CSV has no room for them
		for _, note := range report.Notes {
			fmt.Fprintf(os.Stderr, "%s: note: %s\n", programName, note)
		}
		for _, hint := range report.Hints {
			fmt.Fprintf(os.Stderr, "%s: hint: %s\n", programName, hint)
		}
	}
	if c.plotFormat != "" {
		figure := errorFigure(report, strings.TrimSpace(c.options.RTol))
		if err := c.plot.Write(ctx, func(w io.Writer) error { return figure.Write(w, c.plotFormat) }); err != nil {
			return err
		}
	}
	if !report.Passed() {
		return errors.New("the comparison failed: " + strings.TrimPrefix(report.Verdict(), "FAIL: "))
	}
	return nil
}

func parseComparison(args cmdline.Arguments) (c comparison, err error) {
	for _, flag := range compareFlags { // an unset shell variable must not turn into a default
		if args.Has(flag.Name) && strings.TrimSpace(args.Value(flag.Name)) == "" {
			return c, cmdline.BadValue(flag.Name, args.Value(flag.Name), "must not be empty")
		}
	}
	c.options = baseline.Options{RTol: args.Value("rtol"), ATol: args.Value("atol"), Sigma: args.Value("sigma"),
		Subset: args.Has("subset"), Strict: args.Has("strict")}
	if args.Has("subset") && !args.Has("reference") {
		return c, cmdline.UsageError("--subset needs --reference")
	}
	if args.Value("reference") == standardInput && args.Positional[0] == standardInput {
		return c, cmdline.UsageError("only one of FILE and --reference can be standard input")
	}
	if c.format, err = choice("format", args.Value("format"), compareText, formatCSV, formatJSON); err != nil {
		return c, err
	}
	if args.Has("plot") {
		if c.plotFormat, err = chart.FormatOf(args.Value("plot")); err != nil {
			return c, cmdline.BadValue("plot", args.Value("plot"), err.Error())
		}
		if args.Value("plot") == args.Value("output") {
			return c, cmdline.BadValue("plot", args.Value("plot"), "is also the file of -o")
		}
	}
	if c.destination, err = reportDestination(args, "output"); err != nil {
		return c, err
	}
	if c.plot, err = reportDestination(args, "plot"); err != nil {
		return c, err
	}
	return c, parseResources(args, &c.options.Compute)
}

// reportDestination checks the file that a flag names, which must not be one of the tables compared.
func reportDestination(args cmdline.Arguments, flag string) (output.Destination, error) {
	if !args.Has(flag) {
		return output.Destination{}, nil
	}
	path := args.Value(flag)
	destination, err := output.Check(path)
	if target, missing := os.Stat(path); missing == nil && target.Mode().IsRegular() {
		for _, input := range []string{args.Positional[0], args.Value("reference")} {
			if source, missing := os.Stat(input); missing == nil && os.SameFile(source, target) {
				err = errors.New("would replace a table that is being compared")
			}
		}
	}
	if err != nil {
		return destination, cmdline.BadValue(flag, path, err.Error())
	}
	return destination, nil
}

func (c comparison) compare(ctx context.Context, args cmdline.Arguments) (*baseline.Report, error) {
	parameters, err := parseRowParameters(args)
	if err != nil {
		return nil, err
	}
	format := baseline.Format{Parameters: parameters, MaxMemory: c.options.Compute.MaxMemory}
	if args.Has("columns") {
		format.Columns = strings.Split(args.Value("columns"), ",")
	}
	candidate, err := readResults(args.Positional[0], format)
	if err != nil {
		return nil, err
	}
	if args.Has("reference") {
		c.options.Reference, err = readResults(args.Value("reference"), baseline.Format{Defaults: parameters, MaxMemory: format.MaxMemory})
		if err != nil {
			return nil, err
		}
	}
	if !args.Has("quiet") {
		meter := progress.Start(os.Stderr, args.Command)
		defer meter.Stop()
		c.options.Compute.Progress = meter.Set
	}
	return baseline.Compare(ctx, candidate, c.options)
}

// parseRowParameters reads the flags that stand in for columns.
func parseRowParameters(args cmdline.Arguments) (map[string]string, error) {
	parameters := map[string]string{}
	for _, flag := range []string{"N", "q", "sigma-j", "lbar", "initial", "ensemble", "t"} {
		if args.Has(flag) {
			parameters[strings.Replace(flag, "-j", "_J", 1)] = args.Value(flag)
		}
	}
	if args.Has("pnm") {
		operators, err := parseOperators(args)
		if err != nil {
			return nil, err
		}
		texts := cells(operators[0].P, operators[0].N, operators[0].M)
		parameters["p"], parameters["n"], parameters["m"] = texts[0], texts[1], texts[2]
	}
	if args.Has("regions") {
		sizes, ok := parseTriple(args.Value("regions"))
		if !ok {
			return nil, cmdline.BadValue("regions", args.Value("regions"), "must be three whole numbers a,c,overlap")
		}
		texts := cells(sizes[:]...)
		parameters["a"], parameters["c"], parameters["overlap"] = texts[0], texts[1], texts[2]
	}
	return parameters, nil
}

func readResults(path string, format baseline.Format) (results *baseline.Table, err error) {
	file, name := os.Stdin, "standard input"
	if path != standardInput {
		name = cmdline.Quote(path)
		file, err = os.Open(path)
	}
	if err == nil {
		defer file.Close()
		results, err = baseline.Read(file, format)
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot read the file: %w", pathError.Err)
	}
	if err != nil {
		return nil, cmdline.UsageError(name + ": " + err.Error())
	}
	return results, nil
}
