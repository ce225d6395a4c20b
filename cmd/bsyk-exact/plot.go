package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/output"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/tableplot"
)

// plotFile is where --plot draws. The zero value draws nothing.
type plotFile struct {
	destination output.Destination
	format      chart.Format
	logTime     bool
	digits      int // of the table
}

func parsePlotFile(args cmdline.Arguments) (p plotFile, err error) {
	if !args.Has("plot") {
		return p, nil
	}
	path := args.Value("plot")
	if p.format, err = chart.FormatOf(path); err == nil {
		p.destination, err = output.Check(path)
	}
	if err != nil {
		return p, cmdline.BadValue("plot", path, err.Error())
	}
	if args.Has("output") && nameOneFile(path, args.Value("output")) {
		return p, cmdline.BadValue("plot", path, "would replace the table of -o; name another file")
	}
	p.logTime = strings.Contains(strings.ToLower(strings.Join(args.Values("t"), ",")), "log:")
	return p, nil
}

// nameOneFile reports whether two paths lead to one file, which need not exist yet.
func nameOneFile(a, b string) bool {
	same := func(a, b string) bool {
		infoA, errA := os.Stat(a)
		infoB, errB := os.Stat(b)
		return errA == nil && errB == nil && os.SameFile(infoA, infoB)
	}
	return same(a, b) || filepath.Base(a) == filepath.Base(b) && same(filepath.Dir(a), filepath.Dir(b))
}

// draw is called once the table is safely written.
func (p plotFile) draw(ctx context.Context, result answer) error {
	if p.format == "" {
		return nil
	}
	figure := result.figure
	if figure == nil {
		figure = new(tableplot.Figure(ctx, result.table, p.digits, p.logTime))
	}
	if err := p.destination.Write(ctx, func(w io.Writer) error { return figure.Write(w, p.format) }); err != nil {
		return fmt.Errorf("the table is complete, but --plot failed: %w", err)
	}
	return nil
}
