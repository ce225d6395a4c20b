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
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/progress"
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
		Summary: "the paper's nine data figures and two more, each with its CSV",
		Description: `Writes a picture and a table for each of these, and prints the names of the files:
  otoc, lyapunov, otoc-late                        the OTOCs
  entropy-time, entropy-size, crossed-entropy      the entropies
  free-otoc, free-entropy-time, free-entropy-size  the same at q = 2
  equal-bipartition, cancellation                  not in the paper

Examples:
  bsyk-exact figures --out paper --quick
  bsyk-exact figures --out paper --only lyapunov,otoc-late --format png,pdf`,
		Flags: append([]cmdline.Flag{
			{Name: "out", Required: true, IsPath: true, Usage: "write into the folder `DIR`, which is made if need be"},
			{Name: "only", Kind: cmdline.List, Usage: "draw only the figures in `LIST`"},
			{Name: "quick", Kind: cmdline.Switch, Usage: "use smaller N, and take seconds"},
			{Name: "format", Kind: cmdline.List, Default: string(chart.PNG), Choices: cmdline.Choices(chart.PNG, chart.SVG, chart.PDF),
				Usage: "the pictures, a `LIST` of png, svg and pdf"},
		}, settings.ResourceFlags...),
		Action: drawFigures,
	}
}

func drawFigures(ctx context.Context, args cmdline.Arguments) error {
	// Listing the figures takes milliseconds, which every other command would pay if the flag declared these choices.
	all, only := figures.All(args.Has("quick")), cmdline.Flag{Name: "only", Kind: cmdline.List}
	for _, figure := range all {
		only.Choices = append(only.Choices, figure.Name)
	}
	r := settings.Reader{Arguments: args, Err: only.CheckChoices(args)}
	options := r.Resources()
	if r.Err != nil {
		return r.Err
	}
	chosen := slices.DeleteFunc(all, func(figure figures.Figure) bool {
		return args.Has("only") && !slices.Contains(args.Words("only"), figure.Name)
	})
	out, err := newFigureFolder(args, chosen)
	if err != nil {
		return cmdline.BadValue("out", out.dir, err.Error())
	}
	run.BoundHeap(options.MaxMemory)
	stop := progress.Show(args.Command, out.quiet, &options.Progress)
	data, err := figures.Compute(ctx, chosen, options)
	stop()
	for i := 0; i < len(chosen) && err == nil; i++ {
		err = out.write(ctx, chosen[i], data)
	}
	return err
}

// figureFolder is where the figures go.
type figureFolder struct {
	dir        string
	extensions []string // of the files of each figure, its table first
	files      map[string]output.Destination
	quiet      bool
}

func newFigureFolder(args cmdline.Arguments, chosen []figures.Figure) (f figureFolder, err error) {
	f = figureFolder{dir: args.Value("out"), quiet: args.Has("quiet")}
	var names []string
	for _, extension := range append([]string{settings.CSV}, args.Words("format")...) {
		if !slices.Contains(f.extensions, extension) {
			f.extensions = append(f.extensions, extension)
		}
		for _, figure := range chosen {
			names = append(names, figure.Name+"."+extension)
		}
	}
	f.files, err = output.CheckFolder(f.dir, names)
	return f, err
}

func (f figureFolder) write(ctx context.Context, figure figures.Figure, data figures.Data) error {
	picture, values, err := figure.Build(ctx, data)
	if err != nil {
		return err
	}
	for _, extension := range f.extensions {
		name := figure.Name + "." + extension
		err := f.files[name].Write(ctx, func(w io.Writer) error {
			if extension == settings.CSV {
				return table.WriteCSV(w, values)
			}
			return picture.Write(w, chart.Format(extension))
		})
		if err != nil {
			return err
		}
		if !f.quiet {
			fmt.Println(cmdline.OneLine(filepath.Join(f.dir, name))) // a closed pipe is no reason to stop drawing
		}
	}
	return nil
}
