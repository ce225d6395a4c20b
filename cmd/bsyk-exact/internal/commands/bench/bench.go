// Package bench is the command that times this program beside other solvers. Package benchmarks runs them.
package bench

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/benchmarks"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/progress"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/request"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/observables"
)

// mostChoices bounds the lists of sizes and of digits.
const mostChoices = 100

// Command declares bench.
func Command() cmdline.Command {
	return cmdline.Command{
		Name:    "bench",
		Summary: "time this program beside other solvers, and count their correct digits",
		Description: `Runs a fixed set of entropy and OTOC problems, one process at a time. The default level takes minutes.
Your own solver is run as "COMMAND KIND N DIGITS TIME...". For each time it prints S_AC and S_AD
at lbar = N/2 if KIND is entropy, or F_xy if KIND is otoc.

Examples:
  bsyk-exact bench --level small
  bsyk-exact bench --json bench.json --plot bench.png
  bsyk-exact bench --peers none --solver 'mine=python3 solver.py'
  bsyk-exact bench --problems otoc -N log:100:1e4:5 --digits 12 --solver 'mine=./otoc'`,
		Flags: []cmdline.Flag{
			{Name: "level", Default: "default", Choices: []string{"small", "default", "large", "huge"}, Usage: "`LEVEL` is {choices}"},
			{Name: "problems", Kind: cmdline.List, Choices: []string{"entropy", "otoc"}, Usage: "run only these `KINDS`, each {choices} (default: both)"},
			{Name: "N", Kind: cmdline.List, Usage: "a `LIST` of even sizes from 4, in place of the level's"},
			{Name: "digits", Kind: cmdline.List, Usage: "run every size at this `LIST` of precisions, in place of the level's"},
			{Name: "peers", Kind: cmdline.List, Default: "all", Choices: append([]string{"all", "none"}, benchmarks.Peers()...), Usage: "each of `PEERS` is {choices}"},
			{Name: "solver", Kind: cmdline.List, Usage: "enter your own solver as `NAME=COMMAND`"},
			{Name: "timeout", Default: settings.Auto, Usage: "stop a run after `TIME`, and skip that solver's larger problems; auto is 8s, or 20m at level large"},
			{Name: "threads", Default: settings.Auto, Usage: "give this program `K` threads; auto is one for each core"},
			{Name: "format", Default: "table", Choices: []string{"table", settings.JSON}, Usage: "`FORMAT` is {choices}"},
			settings.Output,
			{Name: "json", IsPath: true, Usage: "also write the report as JSON to `FILE`"},
			{Name: "plot", IsPath: true, Usage: "also draw `FILE`, a .png, .svg or .pdf"},
			{Name: "quiet", Kind: cmdline.Switch, Usage: "show no progress"},
		},
		Action: bench,
	}
}

func bench(ctx context.Context, args cmdline.Arguments) error {
	flags := &settings.Reader{Arguments: args}
	options, delivery, jsonFile := readOptions(flags), flags.Delivery(), flags.Destination("json")
	if refuseCommonFile(flags); flags.Err != nil {
		return flags.Err
	}
	settings.WarnOfFileName("-o", args.Value("output"), delivery.Format, settings.JSON)
	settings.WarnOfFileName("--json", args.Value("json"), settings.JSON)
	stop := progress.Show(args.Command, args.Has("quiet"), &options.Progress)
	report, err := benchmarks.Run(ctx, options)
	if stop(); err != nil {
		return err
	}
	write := writeBenchTable
	if delivery.Format == settings.JSON {
		write = writeBenchJSON
	}
	// An output that fails must not cost the others.
	err = delivery.Destination.Write(ctx, func(w io.Writer) error { return write(w, report) })
	if args.Has("json") {
		err = errors.Join(err, jsonFile.Write(ctx, func(w io.Writer) error { return writeBenchJSON(w, report) }))
	}
	if err = errors.Join(err, delivery.Draw(ctx, func() (chart.Figure, error) { return benchFigure(report), nil })); err != nil {
		return err
	}
	for _, r := range report.Results {
		if r.Solver == benchmarks.Own && r.Status == benchmarks.Failed {
			return fmt.Errorf("%s failed on %v: %s", r.Solver, r.Problem, r.Note)
		}
	}
	return nil
}

func readOptions(r *settings.Reader) benchmarks.Options {
	named := r.Words("peers")
	o := benchmarks.Options{Level: r.Word("level"), Peers: slices.DeleteFunc(benchmarks.Peers(), func(peer string) bool {
		return !slices.Contains(named, peer) && !slices.Contains(named, "all")
	})}
	o.Kinds, o.Sizes, o.Digits = r.Words("problems"), readSizes(r), readDigits(r)
	if !r.IsAuto("timeout") {
		if o.Timeout = r.Duration("timeout"); o.Timeout == 0 {
			r.Refuse("timeout", "must be finite, or a slow solver would never finish")
		}
	}
	if !r.IsAuto("threads") {
		o.Threads = r.Integer("threads", 1, settings.MaxThreads)
	}
	taken := append(benchmarks.Peers(), benchmarks.Own)
	for _, text := range r.Values("solver") {
		name, command, _ := strings.Cut(text, "=")
		switch name = strings.TrimSpace(name); {
		case name == "" || name != cmdline.OneLine(name) || strings.TrimSpace(command) == "":
			r.Check(cmdline.BadValue("solver", text, "must be NAME=COMMAND, such as 'mine=python3 solver.py'"))
		case slices.Contains(taken, name):
			r.Check(cmdline.BadValue("solver", text, "that name is taken; choose another"))
		}
		taken, o.Entries = append(taken, name), append(o.Entries, benchmarks.Entry{Name: name, Command: command})
	}
	var err error
	o.Executable, err = os.Executable()
	r.Check(err)
	return o
}

func readSizes(r *settings.Reader) []int {
	if !r.Has("N") {
		return nil
	}
	sizes, err := request.Fermions(r.Arguments)
	if r.Check(err); slices.Contains(sizes, 2) {
		r.Check(cmdline.BadValue("N", "2", "must be at least q = 4"))
	} else if len(sizes) > mostChoices {
		r.Refuse("N", fmt.Sprintf("must give at most %d sizes", mostChoices))
	}
	return sizes
}

func readDigits(r *settings.Reader) []int {
	if !r.Has("digits") {
		return nil
	}
	const most = observables.MaxDigits / 10 // the reference needs more
	precisions, err := grid.IntegerList{Flag: "digits", Min: 1, Max: most, DefaultStep: 1}.Parse(r.Values("digits"))
	if r.Check(err); len(precisions) > mostChoices {
		r.Refuse("digits", fmt.Sprintf("must give at most %d precisions", mostChoices))
	}
	return precisions
}

// refuseCommonFile keeps the JSON report from going where the table or the plot goes.
func refuseCommonFile(r *settings.Reader) {
	for _, other := range []string{cmp.Or(r.Value("output"), "-"), r.Value("plot")} {
		if r.Has("json") && other != "" && settings.NameOneFile(r.Value("json"), other) {
			r.Refuse("json", "another output goes there; choose another file")
		}
	}
}

func writeBenchJSON(w io.Writer, report benchmarks.Report) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		program.Stamp
		benchmarks.Report
	}{program.NewStamp(cmdline.Arguments{}), report})
}
