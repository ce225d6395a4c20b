package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/output"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/validation/catalog"
)

func catalogCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "catalog",
		Summary: "list, export or regenerate the built-in 50-digit reference tables",
		Description: `ACTION is one of:
  list        print each table's name, rows, SHA-256 and command
  export      print one table, or write tables into a folder
  regenerate  run each table's command afresh, and fail if a byte differs

Examples:
  bsyk-exact catalog list
  bsyk-exact catalog export --table otoc-n100 > reference.csv
  bsyk-exact catalog export --out baselines
  bsyk-exact catalog regenerate --table entropy-n8,otoc-n8`,
		Positional: []string{"ACTION"},
		Flags: []cmdline.Flag{
			{Name: "table", Kind: cmdline.List, Usage: "a `LIST` of names (default: every table)"},
			{Name: "out", Usage: "write NAME.csv for each table, and their list as index.csv, into `DIR`"},
			{Name: "quiet", Kind: cmdline.Switch, Usage: "show no progress"},
		},
		Action: runCatalog,
	}
}

const catalogIndex = "index"

func runCatalog(ctx context.Context, args cmdline.Arguments) error {
	action, err := choice("", args.Positional[0], "list", "export", "regenerate")
	if err != nil {
		return cmdline.UsageError(fmt.Sprintf("catalog %q: must be one of list, export, regenerate", args.Positional[0]))
	}
	tables, err := chooseTables(args.Values("table"))
	if err != nil {
		return err
	}
	folder := args.Value("out")
	switch {
	case action == "list" && args.Has("out"):
		return cmdline.UsageError("catalog list prints to standard output; --out belongs to export and regenerate")
	case action == "list":
		return output.Destination{}.Write(ctx, func(w io.Writer) error { return table.WriteCSV(w, listing(tables)) })
	case action == "export" && !args.Has("out") && len(tables) > 1:
		return cmdline.UsageError("catalog export needs one --table for standard output, or --out DIR")
	case action == "export" && !args.Has("out"):
		return writeBytes(ctx, output.Destination{}, tables[0].CSV())
	}
	var files map[string]output.Destination
	if args.Has("out") {
		if files, err = catalogFiles(folder, tables); err != nil {
			return cmdline.BadValue("out", folder, err.Error())
		}
	}
	if action == "regenerate" {
		return regenerate(ctx, tables, files, args.Has("quiet"))
	}
	for _, t := range tables {
		if err := writeBytes(ctx, files[t.Name], t.CSV()); err != nil {
			return err
		}
	}
	return writeIndex(ctx, files, tables)
}

func chooseTables(lists []string) ([]catalog.Table, error) {
	if len(lists) == 0 {
		return catalog.Tables(), nil
	}
	var tables []catalog.Table
	for name := range strings.SplitSeq(strings.Join(lists, ","), ",") {
		t, ok := catalog.Lookup(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(name)), ".csv"))
		if !ok {
			return nil, cmdline.BadValue("table", name, "no such table; catalog list prints the names")
		}
		if !slices.Contains(tables, t) {
			tables = append(tables, t)
		}
	}
	return tables, nil
}

// catalogFiles makes the folder and checks every file before any is written.
func catalogFiles(folder string, tables []catalog.Table) (map[string]output.Destination, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	files := map[string]output.Destination{}
	for _, t := range append(slices.Clip(tables), catalog.Table{Name: catalogIndex}) {
		var err error
		if files[t.Name], err = output.Check(filepath.Join(folder, t.Name+".csv")); err != nil {
			return nil, fmt.Errorf("%s.csv: %w", t.Name, err)
		}
	}
	return files, nil
}

func writeBytes(ctx context.Context, to output.Destination, data []byte) error {
	return to.Write(ctx, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func writeIndex(ctx context.Context, files map[string]output.Destination, tables []catalog.Table) error {
	return files[catalogIndex].Write(ctx, func(w io.Writer) error { return table.WriteCSV(w, listing(tables)) })
}

func listing(tables []catalog.Table) table.Table {
	return table.Table{
		Columns: []string{"name", "rows", "sha256", "command"},
		Rows: func(yield func([]string) bool) {
			for _, t := range tables {
				if !yield([]string{t.Name, strconv.Itoa(t.Rows), t.SHA256, t.Command}) {
					return
				}
			}
		},
	}
}

// regenerate reports on each table, and saves what it computed if there are files.
func regenerate(ctx context.Context, tables []catalog.Table, files map[string]output.Destination, quiet bool) error {
	differing := 0
	for i, t := range tables {
		data, err := recompute(ctx, t.Command, quiet)
		if err != nil {
			return fmt.Errorf("%s: %w", t.Name, err)
		}
		tables[i].Rows, tables[i].SHA256 = bytes.Count(data, []byte("\n"))-1, fmt.Sprintf("%x", sha256.Sum256(data))
		verdict := "identical"
		if fault := catalogFault(t, data); fault != "" {
			verdict, differing = fault, differing+1
		}
		if files != nil {
			if err := writeBytes(ctx, files[t.Name], data); err != nil {
				return err
			}
		}
		if err := writeBytes(ctx, output.Destination{}, []byte(t.Name+": "+verdict+"\n")); err != nil {
			return err
		}
	}
	if files != nil {
		if err := writeIndex(ctx, files, tables); err != nil {
			return err
		}
	}
	if differing > 0 {
		return fmt.Errorf("%d of %d tables differ from the catalogue", differing, len(tables))
	}
	return nil
}

// catalogFault says how data departs from the stored table, or returns "".
func catalogFault(t catalog.Table, data []byte) string {
	if stored := t.CSV(); !bytes.Equal(stored, data) {
		same := 0
		for same < min(len(stored), len(data)) && stored[same] == data[same] {
			same++
		}
		return fmt.Sprintf("differs from line %d", 1+bytes.Count(data[:same], []byte("\n")))
	}
	if fmt.Sprintf("%x", sha256.Sum256(data)) != t.SHA256 {
		return "differs from its SHA-256"
	}
	return ""
}

// recompute runs a table's command just as a user would, and returns what it writes.
func recompute(ctx context.Context, command string, quiet bool) ([]byte, error) {
	folder, err := os.MkdirTemp("", programName)
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "table.csv")
	words := append(strings.Fields(command)[1:], "-o", path)
	if quiet {
		words = append(words, "--quiet")
	}
	if err := program().Run(ctx, words, io.Discard); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}
