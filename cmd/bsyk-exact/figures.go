package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/figures"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/output"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/progress"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/observables"
)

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
			{Name: "out", Required: true, Usage: "write into the folder `DIR`, which is made if need be"},
			{Name: "only", Kind: cmdline.List, Usage: "draw only the figures in `LIST`"},
			{Name: "quick", Kind: cmdline.Switch, Usage: "use smaller N, and take seconds"},
			{Name: "format", Kind: cmdline.List, Default: string(chart.PNG), Usage: "the pictures, a `LIST` of png, svg and pdf"},
		}, only(runFlags, "quiet", "threads", "max-time", "max-memory")...),
		Action: drawFigures,
	}
}

// figureFile is one file of a figure; the table has no format.
type figureFile struct {
	path        string
	format      chart.Format
	destination output.Destination
}

func drawFigures(ctx context.Context, args cmdline.Arguments) error {
	chosen, err := chooseFigures(args)
	if err != nil {
		return err
	}
	var options observables.Options
	if err := parseResources(args, &options); err != nil {
		return err
	}
	files, err := checkFigureFiles(args, chosen)
	if err != nil {
		return err
	}
	boundHeap(options.MaxMemory)
	data, err := computeFigures(ctx, chosen, options, args.Has("quiet"))
	if err != nil {
		return err
	}
	for i, figure := range chosen {
		if err := writeFigure(ctx, figure, data, files[i], args.Has("quiet")); err != nil {
			return err
		}
	}
	return nil
}

func commaWords(args cmdline.Arguments, flag string) []string {
	return strings.Split(strings.Join(args.Values(flag), ","), ",")
}

func chooseFigures(args cmdline.Arguments) ([]figures.Figure, error) {
	all := figures.All(args.Has("quick"))
	if !args.Has("only") {
		return all, nil
	}
	var names []string
	for _, figure := range all {
		names = append(names, figure.Name)
	}
	wanted := map[string]bool{}
	for _, word := range commaWords(args, "only") {
		name, err := choice("only", word, names...)
		if err != nil {
			return nil, err
		}
		wanted[name] = true
	}
	return slices.DeleteFunc(all, func(figure figures.Figure) bool { return !wanted[figure.Name] }), nil
}

// checkFigureFiles makes the folder, and returns the files of each figure, its table first.
func checkFigureFiles(args cmdline.Arguments, chosen []figures.Figure) ([][]figureFile, error) {
	formats := []chart.Format{""}
	for _, word := range commaWords(args, "format") {
		format, err := choice("format", word, chart.PNG, chart.SVG, chart.PDF)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(formats, format) {
			formats = append(formats, format)
		}
	}
	dir := args.Value("out")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, cmdline.BadValue("out", dir, err.Error())
	}
	files := make([][]figureFile, len(chosen))
	for i, figure := range chosen {
		for _, format := range formats {
			name := figure.Name + "." + string(format)
			if format == "" {
				name += formatCSV
			}
			destination, err := output.Check(filepath.Join(dir, name))
			if err != nil {
				return nil, cmdline.BadValue("out", dir, name+": "+err.Error())
			}
			files[i] = append(files[i], figureFile{filepath.Join(dir, name), format, destination})
		}
	}
	return files, nil
}

func computeFigures(ctx context.Context, chosen []figures.Figure, options observables.Options, quiet bool) (figures.Data, error) {
	if !quiet {
		meter := progress.Start(os.Stderr, "figures")
		defer meter.Stop()
		options.Progress = meter.Set
	}
	return figures.Compute(ctx, chosen, options)
}

func writeFigure(ctx context.Context, figure figures.Figure, data figures.Data, files []figureFile, quiet bool) error {
	picture, values, err := figure.Build(ctx, data)
	if err != nil {
		return err
	}
	for _, file := range files {
		err := file.destination.Write(ctx, func(w io.Writer) error {
			if file.format == "" {
				return table.WriteCSV(w, values)
			}
			return picture.Write(w, file.format)
		})
		if err != nil {
			return err
		}
		if !quiet {
			fmt.Println(cmdline.OneLine(file.path)) // a closed pipe is no reason to stop drawing
		}
	}
	return nil
}
