// Package convert is the command that prints a saved table as the reader understands it. Python's load runs it.
package convert

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/machine"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/internal/tables/saved"
	"github.com/bsyk-exact/bsyk/internal/tables/sheet"
)

// Command declares convert.
func Command() cmdline.Command {
	return cmdline.Command{
		Name:    "convert",
		Summary: "print a saved table as CSV or JSON",
		Description: `Reads any table that compare or plot would (- is standard input), and prints it with every digit kept.
It shows how a file is understood. The values are not checked.

Examples:
  bsyk-exact convert otoc.json
  bsyk-exact convert curve.npy --columns t,F --format json -o curve.json`,
		Argument: cmdline.Flag{Name: "FILE", IsPath: true},
		Flags: []cmdline.Flag{
			{Name: "columns", Usage: "name the columns by `NAMES`, in order, such as t,F; - skips one"},
			settings.Output,
			settings.Format,
		},
		Action: convert,
	}
}

// listings holds a column of each table that a command prints without an observable or an axis.
var listings = []string{"sha256"}

func convert(ctx context.Context, args cmdline.Arguments) error {
	path := args.Positional[0]
	r := settings.Reader{Arguments: args}
	if r.Has("output") && path != "-" && settings.NameOneFile(path, r.Value("output")) {
		r.Refuse("output", "would replace the table; name another file")
	}
	delivery := r.Delivery()
	if r.Err != nil {
		return r.Err
	}

	options := saved.Options{Wanted: listings, MaxMemory: machine.Memory()}
	if r.Has("columns") {
		options.Columns = strings.Split(r.Value("columns"), ",")
	}
	source, err := read(path, options)
	if empty, ok := errors.AsType[*sheet.HeaderOnlyError](err); ok && quantity.ListsTransitions(empty.Header) {
		source = &saved.Table{Sheet: sheet.Sheet{Header: empty.Header}} // A model may have no transition.
		err = nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot read the file: %w", pathError.Err)
	}
	if err != nil {
		return cmdline.UsageError(cmdline.Quote(path) + ": " + err.Error())
	}

	for _, unread := range source.Unread {
		program.Warn("ignored: " + unread)
	}
	settings.WarnOfFileName("-o", r.Value("output"), delivery.Format, settings.CSV, settings.JSON)
	return settings.WriteTable(ctx, delivery, program.NewStamp(args), tabulate(source))
}

func read(path string, options saved.Options) (*saved.Table, error) {
	if path == "-" {
		return saved.Read(os.Stdin, options)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return saved.Read(file, options)
}

func tabulate(source *saved.Table) table.Table {
	rows := func(yield func([]string) bool) {
		for _, row := range source.Rows {
			if !yield(row.Cells) {
				return
			}
		}
	}
	return table.Table{Columns: source.Header, Types: source.Types, Rows: rows}
}
