package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
)

// warn reports input that is obeyed, but is probably not what was meant.
func warn(message string) { printNote("warning: " + message) }

// rangeFlags are all the flags that take start:stop:step.
var rangeFlags = []string{"-N", "--lbar", "--initial", "--sector", "-t"}

// warnOfSlips looks over a command line that asks for a table.
func warnOfSlips(args cmdline.Arguments) {
	for _, flag := range rangeFlags {
		for _, warning := range grid.OrderWarnings(args.Values(strings.TrimLeft(flag, "-"))) {
			warn(flag + " " + warning)
		}
	}
	warnOfOutputName(args, formatCSV, formatJSON)
}

// warnOfOutputName compares -o with a valid --format. The command can also write the formats on offer.
func warnOfOutputName(args cmdline.Arguments, onOffer ...string) {
	warnOfFileName("-o", args.Value("output"), strings.ToLower(strings.TrimSpace(args.Value("format"))), onOffer...)
}

// Extensions that promise a format. Others, such as txt and dat, promise none.
var (
	pictureExtensions = strings.Fields("png svg pdf eps ps jpg jpeg gif tif tiff webp")
	dataExtensions    = strings.Fields("csv json tsv jsonl ndjson xml yaml yml toml html tex xls xlsx ods " +
		"npy npz pkl pickle mat h5 hdf5 nc jld jld2 mx wxf parquet feather arrow sqlite gz bz2 xz zst zip tar tgz")
)

// warnOfFileName speaks up if the extension of a file promises another format than the one written.
func warnOfFileName(flag, path, written string, onOffer ...string) {
	promised := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	name, extension := strings.ToUpper(written), written
	if written != formatCSV && written != formatJSON {
		name, extension = "plain text", "txt"
	}
	var advice string
	switch {
	case promised == written:
		return
	case slices.Contains(onOffer, promised):
		advice = "you may mean --format " + promised
	case slices.Contains(pictureExtensions, promised):
		advice = "for a picture, give --plot a .png, .svg or .pdf"
	case slices.Contains(dataExtensions, promised):
		advice = "name it ." + extension
	default:
		return
	}
	warn(fmt.Sprintf("%s %s gets %s, whatever its extension; %s", flag, cmdline.Quote(path), name, advice))
}

// withOutputWarning serves a command that reads -o and --format by itself. It waits for the command to accept
// them, so that a refusal stays one line.
func withOutputWarning(command cmdline.Command) cmdline.Command {
	action := command.Action
	command.Action = func(ctx context.Context, args cmdline.Arguments) error {
		err := action(ctx, args)
		if _, refused := errors.AsType[cmdline.UsageError](asUsageError(err)); !refused {
			warnOfOutputName(args, formatCSV, formatJSON)
		}
		return err
	}
	return command
}
