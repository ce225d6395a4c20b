package main

import (
	"context"
	"io"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/figures"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/output"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/validation"
)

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
		}}, only(runFlags, "output", "format", "plot")...),
		Action: printCancellation,
	}
}

// cancellationHeader has no digits or routes, as the table holds no proved values.
type cancellationHeader struct {
	FormatVersion int               `json:"format_version"`
	Program       string            `json:"program"`
	Version       string            `json:"version"`
	Request       cmdline.Arguments `json:"request"`
}

func printCancellation(ctx context.Context, args cmdline.Arguments) error {
	sizes, err := parseFermions(args)
	if err != nil {
		return err
	}
	format, err := choice("format", args.Value("format"), formatCSV, formatJSON)
	if err != nil {
		return err
	}
	var destination output.Destination
	if args.Has("output") {
		if destination, err = output.Check(args.Value("output")); err != nil {
			return cmdline.BadValue("o", args.Value("output"), err.Error())
		}
	}
	plot, err := parsePlotFile(args)
	if err != nil {
		return err
	}
	warnOfSlips(args)
	rows, err := validation.Cancellation(ctx, sizes)
	if err != nil {
		return err
	}
	counts := figures.CancellationTable(rows)
	err = destination.Write(ctx, func(w io.Writer) error {
		if format == formatJSON {
			return table.WriteJSON(w, cancellationHeader{formatVersion, programName, version(), args}, counts)
		}
		return table.WriteCSV(w, counts)
	})
	if err != nil {
		return err
	}
	return plot.draw(ctx, answer{figure: new(figures.CancellationPicture(rows))})
}
