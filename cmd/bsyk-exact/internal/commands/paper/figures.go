// Package paper has the commands that redo the figures and fits of the paper, and test its numerics.
package paper

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/figures"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/output"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/progress"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/request"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/run"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
)

// Commands lists them.
func Commands() []cmdline.Command {
	return []cmdline.Command{figuresCommand(), fitCommand(), cancellationCommand()}
}

func figuresCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "figures",
		Summary: "the paper's nine data figures and three more, each with its CSV",
		Description: `Writes a picture and a table for each of these, and prints the names of the files:
  otoc, lyapunov, otoc-late                        the OTOCs
  entropy-time, entropy-size, crossed-entropy      the entropies
  free-otoc, free-entropy-time, free-entropy-size  the same at q = 2
  equal-bipartition, transitions, cancellation     not in the paper

Examples:
  bsyk-exact figures --out paper --quick
  bsyk-exact figures --out paper --only lyapunov,otoc-late --format png,pdf`,
		Flags: append([]cmdline.Flag{
			{Name: "out", Required: true, IsPath: true, Usage: "write into the folder `DIR`, which is made if need be"},
			{Name: "only", Kind: cmdline.List, Usage: "draw only the figures in `LIST`"},
			{Name: "quick", Kind: cmdline.Switch, Usage: "use smaller N, and take seconds"},
			{Name: "format", Kind: cmdline.List, Default: string(chart.PNG),
				Choices: cmdline.Choices(chart.PNG, chart.SVG, chart.PDF),
				Usage:   "the pictures, a `LIST` of png, svg and pdf"},
		}, settings.ResourceFlags...),
		Action: drawFigures,
	}
}

func drawFigures(ctx context.Context, args cmdline.Arguments) error {
	chosen, err := chooseFigures(args)
	r := settings.Reader{Arguments: args, Err: err}
	options := r.Resources()
	if r.Err != nil {
		return r.Err
	}
	dir := args.Value("out")
	quiet := args.Has("quiet")
	extensions := append([]string{settings.CSV}, args.Words("format")...)
	var names []string
	for _, extension := range extensions {
		for _, figure := range chosen {
			names = append(names, figure.Name+"."+extension)
		}
	}

	files, err := output.CheckFolder(dir, names)
	if err != nil {
		return cmdline.BadValue("out", dir, err.Error())
	}
	run.BoundHeap(options.MaxMemory)
	stop := progress.Show(args.Command, quiet, &options.Progress)
	data, err := figures.Compute(ctx, chosen, options)
	stop()
	if err != nil {
		return err
	}

	for _, figure := range chosen {
		picture, values, err := figure.Build(ctx, data)
		if err != nil {
			return err
		}
		for i, extension := range extensions {
			if slices.Contains(extensions[:i], extension) {
				continue
			}
			name := figure.Name + "." + extension
			write := func(w io.Writer) error { return picture.Write(w, chart.Format(extension)) }
			if extension == settings.CSV {
				write = func(w io.Writer) error { return table.WriteCSV(w, values) }
			}
			if err := files[name].Write(ctx, write); err != nil {
				return err
			}
			if !quiet {
				fmt.Println(cmdline.OneLine(filepath.Join(dir, name))) // a closed pipe is no reason to stop drawing
			}
		}
	}
	return nil
}

// chooseFigures reads --only. Listing the figures takes milliseconds, which every other command would pay if the flag
// declared these choices.
func chooseFigures(args cmdline.Arguments) (chosen []figures.Figure, err error) {
	only := cmdline.Flag{Name: "only", Kind: cmdline.List}
	for _, figure := range figures.All(args.Has("quick")) {
		only.Choices = append(only.Choices, figure.Name)
		if !args.Has("only") || slices.Contains(args.Words("only"), figure.Name) {
			chosen = append(chosen, figure)
		}
	}
	return chosen, only.CheckChoices(args)
}

func cancellationCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "cancellation",
		Summary: "correct digits of the paper's modes in float64, and of this solver",
		Description: `Prints how many digits of S_AC and S_AD are right at q = 4, lbar = N/2 and t = 4,
in the paper's b-modes and c-modes in float64, and from this solver asked for 50.
The counts are measurements. The time grows as N^4, and is under a minute at N = 200.

Examples:
  bsyk-exact cancellation -N 20:100:20`,
		Flags: append([]cmdline.Flag{{
			Name: "N", Kind: cmdline.List, Required: true,
			Usage: "even numbers of Majorana fermions from 4 to 400, a `LIST` such as 10,20 or 20:100:20",
		}}, settings.DeliveryFlags...),
		Action: printCancellation,
	}
}

func printCancellation(ctx context.Context, args cmdline.Arguments) error {
	sizes, err := request.Fermions(args)
	r := settings.Reader{Arguments: args, Err: err}
	delivery := r.Delivery()
	if r.Err != nil {
		return r.Err
	}
	settings.WarnOfSlips(args)
	picture, counts, err := figures.Cancellation(ctx, sizes)
	if err != nil {
		return err
	}
	// The header has no digits or routes, as the table holds no proved values.
	if err := settings.WriteTable(ctx, delivery, program.NewStamp(args), counts); err != nil {
		return err
	}
	return delivery.Draw(ctx, func() (chart.Figure, error) { return picture, nil })
}
